/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "names.h"

#include "graph-error.h"

static const char *const error_names[] = {
    [GRAPH_ERROR_FAILED] = BUS_NAME ".Error.Failed",
    [GRAPH_ERROR_NOT_FOUND] = BUS_NAME ".Error.NotFound",
    [GRAPH_ERROR_AMBIGUOUS] = BUS_NAME ".Error.Ambiguous",
    [GRAPH_ERROR_IMMUTABLE] = BUS_NAME ".Error.Immutable",
    [GRAPH_ERROR_CONFLICT] = BUS_NAME ".Error.Conflict",
    [GRAPH_ERROR_LOCKED] = BUS_NAME ".Error.Locked",
    [GRAPH_ERROR_BUSY] = BUS_NAME ".Error.Busy",
    [GRAPH_ERROR_NO_ROUTE] = BUS_NAME ".Error.NoRoute",
    [GRAPH_ERROR_NOT_CONNECTED] = BUS_NAME ".Error.NotConnected",
    [GRAPH_ERROR_STALE] = BUS_NAME ".Error.Stale",
    [GRAPH_ERROR_DEVICE_GONE] = BUS_NAME ".Error.DeviceGone",
    [GRAPH_ERROR_CANCELLED] = BUS_NAME ".Error.Cancelled",
    [GRAPH_ERROR_ACCESS_DENIED] = SD_BUS_ERROR_ACCESS_DENIED,
    [GRAPH_ERROR_INTERACTION_REQUIRED] = SD_BUS_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED,
    [GRAPH_ERROR_INVALID_ARGS] = SD_BUS_ERROR_INVALID_ARGS,
    [GRAPH_ERROR_LIMITS_EXCEEDED] = SD_BUS_ERROR_LIMITS_EXCEEDED,
    [GRAPH_ERROR_NOT_SUPPORTED] = SD_BUS_ERROR_NOT_SUPPORTED,
    [GRAPH_ERROR_FORMAT_MISMATCH] = BUS_NAME ".Error.FormatMismatch",
    [GRAPH_ERROR_NO_SIGNAL] = BUS_NAME ".Error.NoSignal",
    [GRAPH_ERROR_MALFORMED] = BUS_NAME ".Error.Failed",
};

char *path_of_device(const char *device_id)
{
    return g_strconcat(DEVICES_PATH "/", device_id, NULL);
}

char *path_of_object(const char *device_id, ObjectKind kind, guint32 id)
{
    return g_strdup_printf(DEVICES_PATH "/%s/%s/%u", device_id, object_folder(kind), id);
}

char *path_of_lease(guint64 serial)
{
    return g_strdup_printf(LEASES_PATH "/%" G_GUINT64_FORMAT, serial);
}

const char *path_below(const char *path, const char *folder)
{
    gsize length = strlen(folder);

    return strncmp(path, folder, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

gboolean path_parse_number(const char *text, guint64 most, guint64 *number)
{
    return text && (text[0] != '0' || text[1] == '\0') &&
           g_ascii_string_to_unsigned(text, 10, 0, most, number, NULL);
}

int path_append(sd_bus_message *message, char *path)
{
    int result = sd_bus_message_append_basic(message, 'o', path);

    g_free(path);
    return result;
}

int reply_with_error(sd_bus_message *call, const GError *error)
{
    const char *name = error_names[error->domain == GRAPH_ERROR ? error->code : GRAPH_ERROR_FAILED];

    return sd_bus_reply_method_error(call, &SD_BUS_ERROR_MAKE_CONST(name, error->message));
}
