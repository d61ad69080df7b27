/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Loaded into simulated programs ahead of umockdev's own library, to close some gaps in it:
 *
 * - fstat() shows a simulated node as the plain file that it is.
 * - A node that is missing from the testbed is looked for in the real /dev, where a real camera may be.
 * - Its table of open nodes has no lock, and room for 50.
 * - A failed open stays in that table for ever.
 * - openat() looks for a relative name in the working folder, which from "/" sends libudev astray.
 * - The simulator learns of an open only later, by when the path may be another device's.
 */
#include "preload.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define NO_SUCH_IOCTL _IO('|', 0xff)

/* On 32-bit machines, musl's headers give fstat() another symbol. */
#ifdef _REDIR_TIME64
#define NEXT_FSTAT NEXT_AS(fstat, "__fstat_time64")
#define NEXT_STAT NEXT_AS(stat, "__stat_time64")
#else
#define NEXT_FSTAT NEXT(LARGE(fstat))
#define NEXT_STAT NEXT(LARGE(stat))
#endif

typedef struct LARGE(stat) Status;

/* umockdev calls back into this library, and may do so before any constructor could make a recursive mutex.
 */
static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local unsigned lock_depth __attribute__((tls_model("initial-exec")));

static void lock_table(void)
{
    if (lock_depth++ == 0)
        pthread_mutex_lock(&table_lock);
}

static void unlock_table(void)
{
    if (lock_depth == 1)
        pthread_mutex_unlock(&table_lock);
    lock_depth--;
}

static void reset_lock(void)
{
    table_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
}

__attribute__((constructor)) static void prepare(void)
{
    pthread_atfork(NULL, NULL, reset_lock);
}

static bool is_simulated_kind(const char *path)
{
    static const char *const prefixes[] = {"/dev/media", "/dev/video",   "/dev/v4l", "/dev/vbi",
                                           "/dev/radio", "/dev/swradio", "/dev/dvb/"};

    for (size_t i = 0; i < sizeof(prefixes) / sizeof(*prefixes); i++)
        if (has_prefix(path, prefixes[i]))
            return true;
    return false;
}

static int open_at(int folder, const char *path, int flags, mode_t mode)
{
    /* umockdev needs to see the step from "/" to "sys", and no other. */
    if (folder != AT_FDCWD && path[0] != '/' && !has_prefix(path, "sys"))
        return (int)syscall(SYS_openat, folder, path, flags | O_LARGEFILE, mode);
    return NEXT(LARGE(openat))(folder, path, flags, mode);
}

static bool takes_mode(int flags)
{
    return (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
}

/* Whether @fd is a simulated node that is still plugged in. If ours went just now, it may be the real one. */
static bool is_plugged(int fd)
{
    Status status;

    if (NEXT_FSTAT(fd, &status) < 0 || !S_ISREG(status.st_mode))
        return false;
    /* Once any ioctl has been answered, the simulator has tied the descriptor to a device. */
    ioctl(fd, NO_SUCH_IOCTL, NULL);
    return NEXT_FSTAT(fd, &status) == 0 && status.st_nlink > 0;
}

static int open_media(const char *path, int flags, mode_t mode)
{
    lock_table();
    int fd = NEXT(LARGE(open))(path, flags, mode);
    int cause = fd < 0 ? errno : ENOENT;
    unlock_table();

    if (fd >= 0 && is_plugged(fd))
        return fd;
    /* Closing -1 clears it from the table. */
    close(fd);
    errno = cause;
    return -1;
}

static int open_path(const char *path, int flags, mode_t mode)
{
    const char *root = getenv("UMOCKDEV_DIR");
    char inside[PATH_MAX];

    /* umockdev redirects openat() too, but does not enter the descriptor in its table. */
    if (!root || !is_simulated_kind(path))
        return open_at(AT_FDCWD, path, flags, mode);
    if (snprintf(inside, sizeof(inside), "%s%s", root, path) >= (int)sizeof(inside)) {
        errno = ENAMETOOLONG;
        return -1;
    }
    flags &= ~O_CREAT;
    if (has_prefix(path, "/dev/media"))
        return access(inside, F_OK) == 0 ? open_media(path, flags, mode) : -1;

    int fd = open_at(AT_FDCWD, inside, flags, mode);
    if (fd >= 0 && !(flags & O_PATH))
        preload_announce_open(fd);
    return fd;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,bugprone-reserved-identifier,cert-dcl*) */

int LARGE(open)(const char *path, int flags, ...)
{
    va_list arguments;

    va_start(arguments, flags);
    mode_t mode = takes_mode(flags) ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return open_path(path, flags, mode);
}

int LARGE(openat)(int folder, const char *path, int flags, ...)
{
    va_list arguments;

    va_start(arguments, flags);
    mode_t mode = takes_mode(flags) ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return open_at(folder, path, flags, mode);
}

int close(int fd)
{
    lock_table();
    int result = NEXT(close)(fd);
    unlock_table();
    return result;
}

bool preload_find_node(int fd, char *path, size_t size)
{
    const char *root = getenv("UMOCKDEV_DIR");
    char link[32], target[PATH_MAX] = "";

    (void)snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
    if (!root || readlink(link, target, sizeof(target) - 1) <= 0 || !has_prefix(target, root) ||
        !has_prefix(target + strlen(root), "/dev/"))
        return false;
    return snprintf(path, size, "%s", target + strlen(root)) < (int)size;
}

/* umockdev looks a node's number up in a buffer that all threads share. */
int LARGE(stat)(const char *path, Status *status)
{
    if (!has_prefix(path, "/dev/"))
        return NEXT_STAT(path, status);
    lock_table();
    int result = NEXT_STAT(path, status);
    unlock_table();
    return result;
}

/* Turns the mode and device number of an empty file into those of the node that it stands for, if any. */
static void disguise(int fd, mode_t *mode, dev_t *number)
{
    char path[PATH_MAX];
    Status node;
    int saved = errno;

    if (S_ISREG(*mode) && preload_find_node(fd, path, sizeof(path))) {
        *mode = (*mode & ~S_IFMT) | S_IFCHR;
        if (LARGE(stat)(path, &node) == 0)
            *number = node.st_rdev;
    }
    errno = saved;
}

static int stat_descriptor(int fd, Status *status)
{
    int result = NEXT_FSTAT(fd, status);

    if (result == 0 && status->st_size == 0)
        disguise(fd, &status->st_mode, &status->st_rdev);
    return result;
}

int LARGE(fstat)(int fd, Status *status)
{
    return stat_descriptor(fd, status);
}

#ifdef __GLIBC__

int __open64_2(const char *path, int flags);
int __open64_2(const char *path, int flags)
{
    return open_path(path, flags, 0);
}

int open(const char *path, int flags, ...) __attribute__((alias("open64")));
int openat(int folder, const char *path, int flags, ...) __attribute__((alias("openat64")));
int __open_2(const char *path, int flags) __attribute__((alias("__open64_2")));

int fstat(int fd, struct stat *status)
{
    int result = NEXT(fstat)(fd, status);

    if (result == 0 && status->st_size == 0)
        disguise(fd, &status->st_mode, &status->st_rdev);
    return result;
}

/* What fstat64() was called before glibc 2.33. ThreadSanitizer still goes through it. */
int __fxstat64(int version, int fd, Status *status);
int __fxstat64(int version, int fd, Status *status)
{
    return stat_descriptor(fd, status);
}

#endif

/* NOLINTEND(readability-inconsistent-declaration-parameter-name,bugprone-reserved-identifier,cert-dcl*) */
