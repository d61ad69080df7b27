/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* `complete KIND` prints what the shells' completion offers, a word to a line. Not a stable interface. */
#include <stdio.h>

#include "describe.h"
#include "link-syntax.h"
#include "profile-file.h"
#include "safe-text.h"
#include "verbs.h"

static void offer(const char *word)
{
    g_autofree char *printable = text_escape(word);

    /* An escaped name would no longer match. */
    if (*word && g_str_equal(word, printable))
        printf("%s\n", word);
}

static void offer_device(MgDevice *device)
{
    offer(mg_device_get_device_node(device));
    offer(mg_device_get_id(device));
    offer(mg_device_get_driver(device));
    offer(mg_device_get_bus_info(device));
}

static void offer_entities(const Graph *graph)
{
    GRAPH_FOREACH_ENTITY(entity, graph) {
        g_autofree char *name = match_name_for(graph, entity);
        offer(name);
    }
}

static void offer_links(const Graph *graph, gboolean to_hold)
{
    GRAPH_FOREACH_LINK(link, graph) {
        if (!(to_hold ? link_is_data(link) : link_is_mutable(link)))
            continue;
        g_autofree char *ends = link_syntax_write(graph, link);
        g_autofree char *word = g_strdup_printf("%s [%d]", ends, to_hold || !link_is_enabled(link));
        offer(word);
    }
}

static gboolean offer_leases(Ctl *ctl, GError **error)
{
    g_autoptr(GPtrArray) leases = ctl_list_leases(ctl, error);

    for (guint i = 0; leases && i < leases->len; i++)
        printf("%" G_GUINT64_FORMAT "\n", mg_lease_get_id(leases->pdata[i]));
    return leases != NULL;
}

static gboolean offer_profiles(void)
{
    g_autoptr(GPtrArray) paths = profile_file_list_for_tool();

    for (guint i = 0; i < paths->len; i++) {
        g_autofree char *name = profile_file_name(paths->pdata[i]);
        offer(name);
    }
    return TRUE;
}

gboolean verb_complete(Ctl *ctl, GError **error)
{
    static const char *const kinds[] = {"devices", "entities", "changes", "links",
                                        "leases",  "profiles", NULL};

    if (!ctl_parse(ctl, "devices|entities|changes|links|leases|profiles", NULL, error))
        return FALSE;

    const char *kind = ctl->words[0] ? ctl->words[0] : "";
    if (!g_strv_contains(kinds, kind))
        return ctl_fail_usage(ctl, error, _("Unexpected argument \"%s\""), kind);
    if (g_str_equal(kind, "profiles"))
        return offer_profiles();
    if (!ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error))
        return FALSE;
    if (g_str_equal(kind, "leases"))
        return offer_leases(ctl, error);

    g_autoptr(GPtrArray) devices = ctl_list_devices(ctl, error);
    for (guint i = 0; devices && i < devices->len; i++) {
        if (g_str_equal(kind, "devices")) {
            offer_device(devices->pdata[i]);
            continue;
        }

        g_autoptr(Graph) graph = describe_read_graph(devices->pdata[i], NULL);
        if (graph && g_str_equal(kind, "entities"))
            offer_entities(graph);
        else if (graph)
            offer_links(graph, g_str_equal(kind, "links"));
    }
    return devices != NULL;
}
