/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The simulated devices, each in a numbered slot.
 *
 * The main thread plugs and edits them, and a pool of threads answers their ioctls. One lock covers it all.
 * It is never held while waiting or while talking to a caller, so a slow device or caller delays no other.
 */
#pragma once

#include <pthread.h>

#include "device.h"
#include "testbed.h"

#define MACHINE_SLOTS 128

/* umockdev aborts a program that has more than 50 of its nodes open, and the daemon may open them all. */
#define MACHINE_MAX_PLUGGED 48

#define FOREVER G_MAXUINT

/* Stops an ioctl on its way. */
typedef struct {
    guint count;    /* it is the count-th from now; 0 if no trap is set */
    guint kinds;    /* of IoctlKind */
    gboolean after; /* once it has taken effect */
    gboolean kill;  /* kills the daemon instead of waiting */
    guint ms;
} Trap;

typedef struct {
    guint number;
    Device *device;

    /* While it is plugged in. */
    guint plug; /* differs for every plug of every slot; 0 if unplugged */
    TestbedNode *parent;
    TestbedNode *media;
    GHashTable *nodes; /* interface id -> TestbedNode */
    GArray *enabled;   /* ids of the links that were enabled when it was plugged in */
    GHashTable *files; /* number -> OpenFile */
    gboolean busy;     /* the kernel's graph mutex */
    gboolean held;     /* an ioctl waits in the trap */

    int last_folder; /* keeps the inode of the previous plug's sysfs folder from being used again */
    gboolean unopenable;
    Trap trap;
    guint delay_ms;
    guint grow_times;
    guint grow_by;
    guint64 n_ioctls;
    guint64 n_setups;
    guint64 n_no_space;
    guint64 n_opens; /* These are of its V4L2 nodes. */
    guint64 n_v4l2;
    guint64 n_routings;
    guint64 n_formats;
} Slot;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Slot slots[MACHINE_SLOTS];
    guint last_plug;
    Testbed *testbed;
    UMockdevIoctlBase *handler;
    void (*kill_daemon)(void); /* called from any thread */
} Machine;

/* @machine must last as long as the process: an ioctl can arrive at any time. */
void machine_init(Machine *machine, Testbed *testbed, UMockdevIoctlBase *handler);

Machine *machine_lock(Machine *machine);
void machine_unlock(Machine *machine);

/* For `g_autoptr(MachineLocker) locker = machine_lock(machine);` */
typedef Machine MachineLocker;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MachineLocker, machine_unlock)

/* The time @ms from now, which may be FOREVER. */
gint64 machine_deadline(guint ms);

/* The rest need the lock. Those that return int give 0 or an errno. */

/* Waits until something changes. Returns FALSE once g_get_monotonic_time() reaches @deadline. */
gboolean machine_wait(Machine *machine, gint64 deadline);
void machine_wake(Machine *machine);

/* Puts @graph in the first empty slot and plugs it in. */
int machine_load(Machine *machine, const Graph *graph, Slot **loaded);

int machine_plug(Machine *machine, Slot *slot);

/* Ioctls under way fail. Links, tables and formats go back to how they were, as when a driver starts anew. */
int machine_unplug(Machine *machine, Slot *slot);

/* Unplugs and empties @slot. */
void machine_remove(Machine *machine, Slot *slot);

/* Makes nodes for the interfaces that have none yet. */
void machine_add_nodes(Machine *machine, Slot *slot);

/* Ends every wait and delay, for good. */
void machine_release(Machine *machine);

/* Empties every slot. */
void machine_clear(Machine *machine);
