/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "errors.h"

#include "graph-error.h"
#include "safe-text.h"

#define OURS(name) "org.mediagraph1.Error." name
#define STANDARD(name) "org.freedesktop.DBus.Error." name

/* Not registered with GDBus, which would change how the whole program sees the standard names. */
static const struct {
    const char *name;
    MgError code;
    const char *summary;
} remote_errors[] = {
    {OURS("Failed"), MG_ERROR_FAILED, N_("The request failed")},
    {OURS("NotFound"), MG_ERROR_NOT_FOUND, N_("Not found")},
    {OURS("Ambiguous"), MG_ERROR_AMBIGUOUS, N_("The name is ambiguous")},
    {OURS("Immutable"), MG_ERROR_IMMUTABLE, N_("The link cannot be changed")},
    {OURS("Conflict"), MG_ERROR_CONFLICT, N_("A lease or another link is in the way")},
    {OURS("Locked"), MG_ERROR_LOCKED, N_("Another program has locked the device")},
    {OURS("Busy"), MG_ERROR_BUSY, N_("The device is busy")},
    {OURS("NoRoute"), MG_ERROR_NO_ROUTE, N_("There is no route")},
    {OURS("NotConnected"), MG_ERROR_NOT_CONNECTED, N_("A pad would be left unconnected")},
    {OURS("Stale"), MG_ERROR_STALE, N_("The graph has changed")},
    {OURS("DeviceGone"), MG_ERROR_DEVICE_GONE, N_("The device is gone")},
    {OURS("FormatMismatch"), MG_ERROR_FORMAT_MISMATCH, N_("The pipeline cannot carry the format")},
    {OURS("NoSignal"), MG_ERROR_NO_SIGNAL, N_("There is no signal")},
    {STANDARD("AccessDenied"), MG_ERROR_ACCESS_DENIED, N_("Access denied")},
    {STANDARD("InteractiveAuthorizationRequired"), MG_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED,
     N_("Authentication is required")},
    {STANDARD("InvalidArgs"), MG_ERROR_INVALID_ARGS, N_("The request is invalid")},
    {STANDARD("LimitsExceeded"), MG_ERROR_LIMITS_EXCEEDED, N_("A limit was exceeded")},
    {STANDARD("NotSupported"), MG_ERROR_NOT_SUPPORTED, N_("Not supported")},
    {STANDARD("UnknownMethod"), MG_ERROR_NOT_SUPPORTED, N_("Not supported")},
};

__attribute__((constructor)) static void bind_translations(void)
{
    bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
}

/* The daemon speaks only English, so in other languages a summary goes before its words. */
static GError *error_new_named(const char *name, const char *details)
{
    for (gsize i = 0; i < G_N_ELEMENTS(remote_errors); i++) {
        if (!g_str_equal(name, remote_errors[i].name))
            continue;

        const char *summary = _(remote_errors[i].summary);
        if (g_str_equal(summary, remote_errors[i].summary))
            return g_error_new_literal(MG_ERROR, (int)remote_errors[i].code, details);
        return g_error_new(MG_ERROR, (int)remote_errors[i].code, "%s: %s", summary, details);
    }
    return NULL;
}

static GError *error_new_gone(const char *name, const char *path)
{
    if (!path ||
        (!g_str_equal(name, STANDARD("UnknownObject")) && !g_str_equal(name, STANDARD("UnknownInterface"))))
        return NULL;
    if (g_str_has_prefix(path, LEASES_PATH))
        return g_error_new_literal(MG_ERROR, MG_ERROR_LEASE_ENDED, _("The lease has ended"));
    if (g_str_has_prefix(path, DEVICES_PATH))
        return g_error_new_literal(MG_ERROR, MG_ERROR_DEVICE_GONE, _("The device is gone"));
    return NULL;
}

static const char *name_of_graph_error(int code)
{
    if (code == GRAPH_ERROR_NOT_FOUND)
        return OURS("NotFound");
    return code == GRAPH_ERROR_AMBIGUOUS ? OURS("Ambiguous") : OURS("Failed");
}

GError *error_translate(GError *error, const char *path)
{
    if (error->domain == MG_ERROR || g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return error;

    g_autoptr(GError) original = error;
    g_autofree char *name = error->domain == GRAPH_ERROR ? g_strdup(name_of_graph_error(error->code))
                                                         : g_dbus_error_get_remote_error(error);
    g_dbus_error_strip_remote_error(original);
    g_autofree char *details = text_escape(original->message);

    if (g_strcmp0(name, OURS("Cancelled")) == 0)
        return g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CANCELLED, details);
    if (name) {
        GError *known = error_new_gone(name, path) ?: error_new_named(name, details);
        if (known)
            return known;
        if (g_str_has_prefix(name, OURS("")) || g_str_equal(name, STANDARD("Failed")))
            return error_new_named(OURS("Failed"), details);
    }
    return g_error_new(MG_ERROR, MG_ERROR_UNAVAILABLE, _("Cannot reach the mediagraph service: %s"), details);
}
