/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A main loop can only get stuck while it is awake. So the watchdog is switched on as the loop wakes, before
 * anything is dispatched, and off again after a period in which nothing happened and no lease was held.
 */
#include "watchdog.h"

#include <systemd/sd-daemon.h>

typedef struct {
    GSource source;
    const Broker *broker;
    guint64 limit_usec;
    gint64 due;
    gboolean armed;
    gboolean active; /* the loop has woken for something else in this period */
} Watchdog;

static void begin_period(Watchdog *watchdog)
{
    watchdog->active = FALSE;
    watchdog->due = g_get_monotonic_time() + (gint64)watchdog->limit_usec / 3;
}

static gboolean prepare(GSource *source, int *timeout)
{
    const Watchdog *watchdog = (Watchdog *)source;
    gint64 left = watchdog->due - g_source_get_time(source);

    *timeout = watchdog->armed ? (int)CLAMP((left + 999) / 1000, 0, G_MAXINT) : -1;
    return FALSE;
}

/* Runs each time that the loop wakes. */
static gboolean check(GSource *source)
{
    Watchdog *watchdog = (Watchdog *)source;

    if (!watchdog->armed) {
        sd_notifyf(FALSE, "WATCHDOG_USEC=%" G_GUINT64_FORMAT, watchdog->limit_usec);
        watchdog->armed = TRUE;
        begin_period(watchdog);
        return FALSE;
    }
    if (g_source_get_time(source) < watchdog->due) {
        watchdog->active = TRUE;
        return FALSE;
    }

    g_autoptr(GPtrArray) leases = broker_leases(watchdog->broker);
    watchdog->armed = watchdog->active || leases->len > 0;
    sd_notify(FALSE, watchdog->armed ? "WATCHDOG=1" : "WATCHDOG_USEC=0");
    begin_period(watchdog);
    return FALSE;
}

guint watchdog_add(const Broker *broker)
{
    static GSourceFuncs funcs = {.prepare = prepare, .check = check};
    uint64_t limit_usec;

    if (sd_watchdog_enabled(FALSE, &limit_usec) <= 0)
        return 0;

    g_autoptr(GSource) source = g_source_new(&funcs, sizeof(Watchdog));
    Watchdog *watchdog = (Watchdog *)source;
    watchdog->broker = broker;
    watchdog->limit_usec = limit_usec;
    watchdog->armed = TRUE;
    begin_period(watchdog);
    g_source_set_priority(source, G_PRIORITY_HIGH);
    return g_source_attach(source, NULL);
}
