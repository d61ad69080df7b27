/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "describe.h"
#include "safe-text.h"
#include "verbs.h"

static MgLease *find_by_number(GPtrArray *leases, const char *word, GError **error)
{
    guint64 id;

    if (g_ascii_string_to_unsigned(word, 10, 0, G_MAXUINT64, &id, NULL))
        for (guint i = 0; i < leases->len; i++)
            if (mg_lease_get_id(leases->pdata[i]) == id)
                return leases->pdata[i];
    status_fail(error, STATUS_NOT_FOUND, _("There is no lease %s; see \"mediagraphctl leases\""), word);
    return NULL;
}

static MgLease *find_by_entity(Ctl *ctl, GPtrArray *leases, const char *word, GError **error)
{
    g_autofree char *name = text_make_valid(word, G_MAXSSIZE);
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    g_ptr_array_add(names, name);

    g_autoptr(MgDevice) device = ctl_choose_device(ctl, names, error);
    g_autoptr(MgGraph) graph = device ? mg_device_read_graph(device, NULL, error) : NULL;
    MgEntity *entity = graph ? mg_graph_find_entity(graph, name, error) : NULL;
    if (!entity)
        return NULL;
    for (guint i = 0; i < leases->len; i++)
        if (mg_lease_get_device(leases->pdata[i]) == device &&
            describe_owns(leases->pdata[i], mg_entity_get_id(entity)))
            return leases->pdata[i];

    g_autofree char *quoted = text_quote(mg_entity_get_name(entity));
    status_fail(error, STATUS_NOT_FOUND, _("Nobody holds %s"), quoted);
    return NULL;
}

static MgLease *find_lease(Ctl *ctl, GPtrArray *leases, const char *word, GError **error)
{
    static const char path[] = "/org/mediagraph1/leases/";
    const char *number = g_str_has_prefix(word, path) ? word + strlen(path) : word;

    if (*number && number[strspn(number, G_CSET_DIGITS)] == '\0')
        return find_by_number(leases, number, error);
    return find_by_entity(ctl, leases, word, error);
}

gboolean verb_revoke(Ctl *ctl, GError **error)
{
    if (!ctl_parse(ctl, _("LEASE|ENTITY"), NULL, error))
        return FALSE;
    if (g_strv_length(ctl->words) != 1)
        return ctl_fail_usage(ctl, error, _("Name one lease, by its number or by an entity that it holds"));
    if (!ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error))
        return FALSE;

    g_autoptr(GPtrArray) leases = ctl_list_leases(ctl, error);
    MgLease *lease = leases ? find_lease(ctl, leases, ctl->words[0], error) : NULL;
    if (!lease)
        return FALSE;
    while (!mg_lease_revoke(lease, NULL, error))
        if (!ctl_retry_with_password(ctl, error))
            return FALSE;

    if (ctl->json) {
        g_autoptr(json_object) document = output_json_new("mediagraph-revoked");
        output_json_put(document, "lease", describe_lease_json(lease, NULL));
        output_json(document);
    } else {
        g_autofree char *holder = describe_holder(lease);
        output_print(STYLE_PLAIN, _("Took the pipeline away from %s"), holder);
        output_end_line();
    }
    return TRUE;
}
