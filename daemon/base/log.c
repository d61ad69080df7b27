/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "log.h"

#include <pthread.h>
#include <stdio.h>
#include <sys/uio.h>
#include <unistd.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "safe-text.h"

#define WINDOW_USEC ((gint64)30 * G_USEC_PER_SEC)
#define MESSAGES_PER_WINDOW 50
#define MOST_LINK_FIELDS 32
#define MOST_ALLOWANCES 256

typedef struct {
    gint64 until;
    guint count;
} Allowance;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static GHashTable *allowances;

static gboolean has_expired(void *key, void *allowance, void *now)
{
    return ((Allowance *)allowance)->until <= *(gint64 *)now;
}

/* Returns the number of this message within its window, from 1. */
static guint count_message(const char *key)
{
    gint64 now = g_get_monotonic_time();

    pthread_mutex_lock(&lock);
    allowances = allowances ?: g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    if (g_hash_table_size(allowances) > MOST_ALLOWANCES)
        g_hash_table_foreach_remove(allowances, has_expired, &now);

    Allowance *allowance = g_hash_table_lookup(allowances, key);
    if (!allowance) {
        allowance = g_new0(Allowance, 1);
        g_hash_table_insert(allowances, g_strdup(key), allowance);
    }
    if (allowance->until <= now)
        *allowance = (Allowance){.until = now + WINDOW_USEC};

    guint count = ++allowance->count;
    pthread_mutex_unlock(&lock);
    return count;
}

gboolean log_allow(const LogSubject *subject)
{
    g_autofree char *user = subject->uid ? g_strdup_printf("user %u", *subject->uid) : NULL;
    const char *key = user ?: subject->device ?: "the daemon";
    guint count = count_message(key);

    if (count == MESSAGES_PER_WINDOW + 1) {
        g_autofree char *text =
            g_strdup_printf("Too many messages about %s; more are suppressed for up to %d s", key,
                            (int)(WINDOW_USEC / G_USEC_PER_SEC));
        log_write(LOG_NOTICE, &(LogSubject){.device = subject->device, .uid = subject->uid}, text);
    }
    return count <= MESSAGES_PER_WINDOW;
}

static void write_to_journal(int priority, const LogSubject *subject, const char *message)
{
    g_autoptr(GPtrArray) fields = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(fields, g_strconcat("MESSAGE=", message, NULL));
    g_ptr_array_add(fields, g_strdup_printf("PRIORITY=%d", priority));
    if (subject->device)
        g_ptr_array_add(fields, g_strconcat("MEDIAGRAPH_DEVICE=", subject->device, NULL));
    if (subject->uid)
        g_ptr_array_add(fields, g_strdup_printf("MEDIAGRAPH_UID=%u", *subject->uid));
    if (subject->lease)
        g_ptr_array_add(fields, g_strdup_printf("MEDIAGRAPH_LEASE=%" G_GUINT64_FORMAT, subject->lease));
    for (guint i = 0; subject->links && subject->links[i] && i < MOST_LINK_FIELDS; i++)
        g_ptr_array_add(fields, g_strconcat("MEDIAGRAPH_LINK=", subject->links[i], NULL));

    g_autofree struct iovec *vector = g_new(struct iovec, fields->len);
    for (guint i = 0; i < fields->len; i++)
        vector[i] = (struct iovec){fields->pdata[i], strlen(fields->pdata[i])};
    sd_journal_sendv(vector, (int)fields->len);
}

void log_write(int priority, const LogSubject *subject, const char *text)
{
    g_autofree char *whole = g_strconcat(subject->device ?: "", subject->device ? ": " : "", text, NULL);
    g_autofree char *message = text_escape(whole);

    if (g_log_writer_is_journald(STDERR_FILENO))
        write_to_journal(priority, subject, message);
    else
        (void)fprintf(stderr, "mediagraphd: %s\n", message);
}

void log_device(int priority, const char *device, const char *format, ...)
{
    LogSubject subject = {.device = device};

    if (!log_allow(&subject))
        return;

    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    log_write(priority, &subject, text);
}
