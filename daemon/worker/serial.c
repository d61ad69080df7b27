/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The time since boot in microseconds outruns any count of ours, so it is unique without any state.
 * Generations use it. People type lease numbers, so those count from 1 and are reserved in a file, a block at
 * a time; they fall back on the clock if that file fails.
 */
#include "serial.h"

#include <limits.h>
#include <pthread.h>
#include <time.h>

#include "graph-error.h"
#include "log.h"
#include "state-file.h"

#define BLOCK 100

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char path[PATH_MAX];
static guint64 next_lease = 1;
static guint64 reserved; /* the next daemon starts here */
static guint64 generation;

static guint64 time_since_boot(void)
{
    struct timespec now;

    clock_gettime(CLOCK_BOOTTIME, &now);
    return (guint64)now.tv_sec * G_USEC_PER_SEC + (guint64)now.tv_nsec / 1000;
}

void serial_init(const char *directory)
{
    g_autoptr(GError) error = NULL;

    g_snprintf(path, sizeof(path), "%s/serial.json", directory);

    g_autoptr(json_object) state = state_file_read(path, &error);
    if (state &&
        state_number(json_object_object_get(state, "next"), "next", G_MAXINT64 / 2, &reserved, &error)) {
        next_lease = MAX(reserved, 1);
    } else if (!g_error_matches(error, GRAPH_ERROR, GRAPH_ERROR_NOT_FOUND)) {
        log_device(LOG_WARNING, NULL, "Ignoring the state file %s: %s", path, error->message);
        next_lease = time_since_boot();
        reserved = 0;
    }
}

static void reserve(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(json_object) state = state_new();

    json_object_object_add(state, "next", json_object_new_uint64(next_lease + BLOCK));
    if (!state_file_write(path, state, &error)) {
        log_device(LOG_WARNING, NULL, "%s", error->message);
        next_lease = MAX(next_lease, time_since_boot());
    }
    reserved = next_lease + BLOCK;
}

guint64 serial_next_lease(void)
{
    pthread_mutex_lock(&lock);
    if (next_lease >= reserved)
        reserve();
    guint64 serial = next_lease++;
    pthread_mutex_unlock(&lock);
    return serial;
}

void serial_seen_lease(guint64 serial)
{
    pthread_mutex_lock(&lock);
    next_lease = MAX(next_lease, serial + 1);
    pthread_mutex_unlock(&lock);
}

guint64 serial_next_generation(void)
{
    guint64 now = time_since_boot();

    pthread_mutex_lock(&lock);
    guint64 value = generation = MAX(generation + 1, now);
    pthread_mutex_unlock(&lock);
    return value;
}
