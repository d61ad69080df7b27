/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the two halves of the preloaded library share. Include it first. */
#pragma once

/* Each of these would rename or inline the functions that the library defines. */
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

/* glibc has each call on files twice, and the one for large files ends in 64. musl has that one alone. */
#ifdef __GLIBC__
#define LARGE(name) name##64
typedef unsigned long IoctlRequest;
#else
#define LARGE(name) name
typedef int IoctlRequest;
#endif

/* The definition of @name that this library hides. */
#define NEXT(name) NEXT_AS(name, SYMBOL_OF(name))
#define SYMBOL_OF(name) #name
#define NEXT_AS(name, symbol)                                                                                \
    ({                                                                                                       \
        static void *_Atomic next;                                                                           \
        if (!next)                                                                                           \
            next = dlsym(RTLD_NEXT, symbol);                                                                 \
        (__typeof__(&(name)))next;                                                                           \
    })

static inline bool has_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

#pragma GCC visibility push(hidden)

/* Puts the path of the simulated node that @fd is open on, such as "/dev/video0", in @path. */
bool preload_find_node(int fd, char *path, size_t size);

/* Tells the simulator that @fd has been opened, if it is on a V4L2 node. */
void preload_announce_open(int fd);

#pragma GCC visibility pop
