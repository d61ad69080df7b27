/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-error.h"

#include <errno.h>

GQuark graph_error_quark(void)
{
    return g_quark_from_static_string("mediagraph-graph-error");
}

gboolean graph_fail(GError **error, GraphError code, const char *format, ...)
{
    if (!error)
        return FALSE;

    va_list args;
    va_start(args, format);
    g_propagate_error(error, g_error_new_valist(GRAPH_ERROR, (int)code, format, args));
    va_end(args);
    return FALSE;
}

/* Only glibc has strerrorname_np(). These are the errors that drivers give. */
const char *errno_name(int code)
{
#define NAME(name) [name] = #name
    static const char *const names[] = {
        NAME(EPERM),       NAME(ENOENT),    NAME(ESRCH),    NAME(EINTR),     NAME(EIO),       NAME(ENXIO),
        NAME(E2BIG),       NAME(EBADF),     NAME(EAGAIN),   NAME(ENOMEM),    NAME(EACCES),    NAME(EFAULT),
        NAME(EBUSY),       NAME(EEXIST),    NAME(EXDEV),    NAME(ENODEV),    NAME(EINVAL),    NAME(ENFILE),
        NAME(EMFILE),      NAME(ENOTTY),    NAME(ENOSPC),   NAME(EROFS),     NAME(EMLINK),    NAME(EPIPE),
        NAME(EDOM),        NAME(ERANGE),    NAME(EDEADLK),  NAME(ENOLCK),    NAME(ENOSYS),    NAME(ELOOP),
        NAME(ENODATA),     NAME(ETIME),     NAME(ENOLINK),  NAME(EPROTO),    NAME(EBADMSG),   NAME(EOVERFLOW),
        NAME(EOPNOTSUPP),  NAME(ENOBUFS),   NAME(ENOTCONN), NAME(ESHUTDOWN), NAME(ETIMEDOUT), NAME(EALREADY),
        NAME(EINPROGRESS), NAME(EREMOTEIO), NAME(ECANCELED)};

    return code > 0 && (gsize)code < G_N_ELEMENTS(names) && names[code] ? names[code] : "unknown";
}
