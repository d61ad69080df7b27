/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ctl.h"

#include "agent.h"
#include "safe-text.h"

void ctl_clear(Ctl *ctl)
{
    agent_stop(&ctl->agent);

    /* The exit closes the connection. To do so here would add two waits for GDBus's thread to every command.
     */
    ctl->client = NULL;
    g_clear_pointer(&ctl->selector, g_free);
    g_clear_pointer(&ctl->words, g_strfreev);
}

gboolean ctl_fail_usage(const Ctl *ctl, GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *printable = text_escape(cause);
    return status_fail(error, STATUS_USAGE, _("%s\nSee \"mediagraphctl %s%s--help\"."), printable,
                       ctl->verb ? ctl->verb : "", ctl->verb ? " " : "");
}

gboolean ctl_parse(Ctl *ctl, const char *operands, const GOptionEntry *options, GError **error)
{
    g_auto(GStrv) rest = NULL;
    const GOptionEntry common[] = {
        {"device", 'd', 0, G_OPTION_ARG_FILENAME, &ctl->selector,
         N_("The device: its id, node, number, bus info, serial, driver, model or an entity"), N_("DEVICE")},
        {"json", 0, 0, G_OPTION_ARG_NONE, &ctl->json, N_("Print JSON"), NULL},
        {"no-ask-password", 0, 0, G_OPTION_ARG_NONE, &ctl->no_ask_password,
         N_("Fail rather than ask for a password"), NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &rest, NULL, NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autofree char *name = g_strconcat("mediagraphctl ", ctl->verb, NULL);
    g_autoptr(GOptionContext) context = g_option_context_new(operands);
    g_autoptr(GError) fault = NULL;

    g_set_prgname(name);
    g_option_context_set_summary(context, ctl->summary);
    if (options)
        g_option_context_add_main_entries(context, options, GETTEXT_PACKAGE);
    g_option_context_add_main_entries(context, common, GETTEXT_PACKAGE);
    if (!g_option_context_parse_strv(context, &ctl->words, &fault))
        return ctl_fail_usage(ctl, error, "%s", fault->message);

    g_strfreev(ctl->words);
    ctl->words = rest ? g_steal_pointer(&rest) : g_new0(char *, 1);
    if (!operands && ctl->words[0])
        return ctl_fail_usage(ctl, error, _("Unexpected argument \"%s\""), ctl->words[0]);
    if (ctl->selector && !*ctl->selector)
        return ctl_fail_usage(ctl, error, _("The device is empty; is a shell variable unset?"));
    return TRUE;
}

gboolean ctl_connect(Ctl *ctl, MgClientFlags flags, GError **error)
{
    ctl->client = mg_client_new(flags, NULL, error);
    ctl->follows = !(flags & MG_CLIENT_FLAGS_NO_SIGNALS);
    return ctl->client != NULL;
}

static MgDevice *find_device(Ctl *ctl, GError **error)
{
    g_autofree char *selector = text_make_valid(ctl->selector, G_MAXSSIZE);

    return mg_client_find_device(ctl->client, selector, NULL, error);
}

static GPtrArray *all_devices(Ctl *ctl, GError **error)
{
    if (ctl->follows && mg_client_get_available(ctl->client))
        return mg_client_list_known_devices(ctl->client);
    return mg_client_list_devices(ctl->client, NULL, error);
}

static gboolean has_entities(MgDevice *device, GPtrArray *names, gboolean *has, GError **error)
{
    g_autoptr(MgGraph) graph = mg_device_read_graph(device, NULL, error);

    *has = graph != NULL;
    for (guint i = 0; *has && i < names->len; i++) {
        g_autoptr(GError) miss = NULL;
        *has = mg_graph_find_entity(graph, names->pdata[i], &miss) ||
               g_error_matches(miss, MG_ERROR, MG_ERROR_AMBIGUOUS);
    }
    return graph != NULL;
}

/* Ids repeat from one device to the next, so they are no ground for a guess. */
static gboolean says_which_device(GPtrArray *names)
{
    for (guint i = 0; names && i < names->len; i++) {
        const char *name = names->pdata[i];
        if (name[strspn(name, G_CSET_DIGITS)] != '\0')
            return TRUE;
    }
    return FALSE;
}

static void fail_to_choose(GPtrArray *devices, MgError code, const char *cause, GError **error)
{
    g_autoptr(GString) message = g_string_new(cause);

    for (guint i = 0; i < devices->len; i++) {
        g_autofree char *model = text_quote(mg_device_get_model(devices->pdata[i]));
        g_string_append_printf(message, "\n  %s  %s  %s", mg_device_get_device_node(devices->pdata[i]),
                               mg_device_get_id(devices->pdata[i]), model);
    }
    g_set_error_literal(error, MG_ERROR, (int)code, message->str);
}

static MgDevice *choose_among_several(GPtrArray *devices, GPtrArray *names, GError **error)
{
    g_autoptr(GPtrArray) fitting = g_ptr_array_new();

    if (!says_which_device(names)) {
        fail_to_choose(devices, MG_ERROR_AMBIGUOUS, _("There are several devices; choose one with -d:"),
                       error);
        return NULL;
    }
    for (guint i = 0; i < devices->len; i++) {
        gboolean has;
        if (!has_entities(devices->pdata[i], names, &has, error)) {
            status_advise(error, _("To leave the other devices out, choose one with -d."));
            return NULL;
        }
        if (has)
            g_ptr_array_add(fitting, devices->pdata[i]);
    }
    if (fitting->len == 1)
        return g_object_ref(fitting->pdata[0]);
    if (fitting->len == 0)
        fail_to_choose(devices, MG_ERROR_NOT_FOUND,
                       _("No device has all of these entities; choose one with -d:"), error);
    else
        fail_to_choose(fitting, MG_ERROR_AMBIGUOUS,
                       _("Several devices have these entities; choose one with -d:"), error);
    return NULL;
}

MgDevice *ctl_choose_device(Ctl *ctl, GPtrArray *names, GError **error)
{
    if (ctl->selector)
        return find_device(ctl, error);

    g_autoptr(GPtrArray) devices = all_devices(ctl, error);
    if (!devices)
        return NULL;
    if (devices->len > 1)
        return choose_among_several(devices, names, error);
    if (devices->len == 1)
        return g_object_ref(devices->pdata[0]);
    g_set_error_literal(error, MG_ERROR, MG_ERROR_NOT_FOUND, _("There is no media device"));
    return NULL;
}

GPtrArray *ctl_list_devices(Ctl *ctl, GError **error)
{
    if (!ctl->selector)
        return all_devices(ctl, error);

    MgDevice *device = find_device(ctl, error);
    if (!device)
        return NULL;

    GPtrArray *devices = g_ptr_array_new_with_free_func(g_object_unref);
    g_ptr_array_add(devices, device);
    return devices;
}

static int by_lease_id(gconstpointer a, gconstpointer b)
{
    guint64 x = mg_lease_get_id(*(MgLease *const *)a), y = mg_lease_get_id(*(MgLease *const *)b);

    return (x > y) - (x < y);
}

GPtrArray *ctl_list_leases(Ctl *ctl, GError **error)
{
    g_autoptr(MgDevice) device = ctl->selector ? find_device(ctl, error) : NULL;

    if (ctl->selector && !device)
        return NULL;

    GPtrArray *leases = mg_client_list_leases(ctl->client, device, NULL, error);
    if (leases)
        g_ptr_array_sort(leases, by_lease_id);
    return leases;
}

gboolean ctl_retry_with_password(Ctl *ctl, GError **error)
{
    if (!g_error_matches(*error, MG_ERROR, MG_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED))
        return FALSE;
    if (ctl->no_ask_password || mg_client_get_interactive(ctl->client))
        return FALSE;
    g_clear_error(error);
    ctl->agent = agent_start();
    mg_client_set_interactive(ctl->client, TRUE);
    return TRUE;
}
