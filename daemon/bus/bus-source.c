/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bus-source.h"

#include "log.h"

typedef struct {
    GSource source;
    sd_bus *bus;
    GPollFD poll;
} BusSource;

/* Returns the milliseconds until sd-bus has work that no descriptor will announce, or -1. */
static int next_timeout(BusSource *source)
{
    uint64_t until;

    if (sd_bus_get_timeout(source->bus, &until) < 0 || until == UINT64_MAX)
        return -1;

    uint64_t now = until ? (uint64_t)g_source_get_time(&source->source) : 0;
    return until <= now ? 0 : (int)MIN((until - now + 999) / 1000, G_MAXINT);
}

/* Any call on the bus may have changed what it waits for, so ask each time. */
static gboolean prepare(GSource *base, int *timeout)
{
    BusSource *source = (BusSource *)base;
    int events = sd_bus_get_events(source->bus);

    source->poll.events = (gushort)MAX(events, 0);
    *timeout = next_timeout(source);
    return *timeout == 0;
}

static gboolean check(GSource *base)
{
    BusSource *source = (BusSource *)base;

    return source->poll.revents != 0 || next_timeout(source) == 0;
}

/* One message at a time, so that a flood cannot keep the workers' reports waiting. */
static gboolean dispatch(GSource *base, GSourceFunc callback, void *data)
{
    BusSource *source = (BusSource *)base;
    int result = sd_bus_process(source->bus, NULL);

    if (result < 0 && sd_bus_is_open(source->bus) > 0)
        log_device(LOG_WARNING, NULL, "Cannot handle a bus message: %s", g_strerror(-result));
    return G_SOURCE_CONTINUE;
}

guint bus_source_add(sd_bus *bus)
{
    static GSourceFuncs funcs = {.prepare = prepare, .check = check, .dispatch = dispatch};
    g_autoptr(GSource) base = g_source_new(&funcs, sizeof(BusSource));
    BusSource *source = (BusSource *)base;

    source->bus = bus;
    source->poll.fd = sd_bus_get_fd(bus);
    g_source_add_poll(base, &source->poll);
    g_source_set_can_recurse(base, TRUE); /* see fd_source_add() */
    return g_source_attach(base, NULL);
}
