/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Linked into every sanitized program, to send its reports to files. The option log_path would do the same,
 * but makes the runtime call mkdir() before libc is ready, which umockdev's preload does not survive.
 */
#include <sanitizer/common_interface_defs.h>
#include <stdlib.h>

/* The simulator's preload gets this file too, and is loaded into programs that have no runtime. */
#pragma weak __sanitizer_set_report_path

__attribute__((constructor)) static void set_report_path(void)
{
    const char *path = getenv("MEDIAGRAPH_TEST_REPORTS");

    if (path && __sanitizer_set_report_path)
        __sanitizer_set_report_path(path);
}
