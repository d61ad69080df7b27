/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The floor under mediagraphctl: programs that make its calls and do nothing else. They are given the
 * device's path, listen to no signal, explain no failure and free nothing.
 *
 *     PROGRAM DEVICE A|B                     switches vimc's scaler to that debayer, as `link` does
 *     PROGRAM DEVICE CAMERA WIDTH HEIGHT     runs `true` under a lease, as `run` does
 */
#pragma once

#include <spawn.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define BROKER "org.mediagraph1"

typedef struct {
    const char *device;
    int to_b;
    const char *camera; /* NULL for a switch */
    uint32_t width, height;
} Order;

static inline void require(int condition)
{
    if (!condition)
        exit(EXIT_FAILURE);
}

static inline Order read_order(int argc, char **argv)
{
    require(argc == 3 || argc == 5);
    if (argc == 3)
        return (Order){argv[1], argv[2][0] == 'B'};
    return (Order){argv[1], 0, argv[2], (uint32_t)strtoul(argv[3], NULL, 10),
                   (uint32_t)strtoul(argv[4], NULL, 10)};
}

static inline void run_true(void)
{
    char *command[] = {"true", NULL};
    pid_t pid;
    int status;

    require(posix_spawnp(&pid, command[0], NULL, NULL, command, environ) == 0);
    require(waitpid(pid, &status, 0) == pid && status == 0);
}
