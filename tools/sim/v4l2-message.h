/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How a simulated program's calls on V4L2 nodes reach the simulator: one connection, message and reply each.
 *
 * umockdev could carry them, but for no more than 50 descriptors a process, and not for one that was passed
 * on. Here the simulator numbers each open file, and the number is kept as the file's offset, where every
 * copy of the descriptor sees it.
 */
#pragma once

#include <stdint.h>

/* Below UMOCKDEV_DIR. */
#define V4L2_SOCKET "ioctl/v4l2"

/* In place of an ioctl's number: asks for the number of a file that has just been opened. */
#define V4L2_MESSAGE_OPEN 0

/* Enough for an EDID of 256 blocks. */
#define V4L2_MESSAGE_MAX_ARRAY 32768

/* The array that the argument points to, if any, follows it. */
typedef struct {
    uint32_t request;
    uint32_t file;
    int32_t result;
    uint32_t array_size;
    char path[48];
    uint64_t argument[32];
} V4l2Message;

/* A file that asks for buffers locks this byte of its node, so that the simulator can tell when it is closed.
 */
#define V4L2_FILE_BYTE(file) ((int32_t)(file))
