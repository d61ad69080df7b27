/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "selector.h"

#include "graph-error.h"
#include "match.h"
#include "safe-text.h"

static gboolean has_id(const Device *device, const char *selector)
{
    return g_str_equal(device->id, selector);
}

static gboolean has_node(const Device *device, const char *selector)
{
    const char *node = device->plug->node;

    return g_str_equal(node, selector) ||
           g_strv_contains((const char *const *)device->plug->links, selector) ||
           (g_str_has_prefix(node, "/dev/media") && (g_str_equal(node + strlen("/dev/"), selector) ||
                                                     g_str_equal(node + strlen("/dev/media"), selector)));
}

static gboolean has_bus_info(const Device *device, const char *selector)
{
    return g_str_equal(device->view.graph->info.bus_info, selector);
}

static gboolean has_serial(const Device *device, const char *selector)
{
    return g_str_equal(device->view.graph->info.serial, selector);
}

static gboolean has_driver(const Device *device, const char *selector)
{
    return g_str_equal(device->view.graph->info.driver, selector);
}

static gboolean has_model(const Device *device, const char *selector)
{
    return g_str_equal(device->view.graph->info.model, selector);
}

static gboolean has_entity(const Device *device, const char *selector)
{
    GRAPH_FOREACH_ENTITY(entity, device->view.graph)
        if (g_str_equal(entity->name, selector))
            return TRUE;
    return FALSE;
}

static gboolean has_similar_entity(const Device *device, const char *selector)
{
    /* A number that is no mediaN is a mistake, not an entity's id. */
    if (selector[strspn(selector, G_CSET_DIGITS)] == '\0')
        return FALSE;

    g_autoptr(GPtrArray) entities = match_entities(device->view.graph, selector);
    return entities->len > 0;
}

static void fail_not_found(const GPtrArray *devices, const char *selector, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    for (guint i = 0; i < devices->len; i++) {
        const Device *device = devices->pdata[i];
        const DeviceInfo *info = &device->view.graph->info;
        char *own[] = {device->id, device->plug->node, info->driver, info->model};
        for (gsize j = 0; j < G_N_ELEMENTS(own); j++)
            if (*own[j])
                g_ptr_array_add(names, own[j]);
    }

    g_autofree char *quoted = text_quote(selector);
    g_autofree char *nearest = match_nearest(selector, names);
    graph_fail(error, GRAPH_ERROR_NOT_FOUND, "No media device matches %s; %s%s", quoted,
               *nearest ? "the nearest names are " : "there are none", nearest);
}

static void fail_ambiguous(const GPtrArray *found, const char *selector, GError **error)
{
    g_autoptr(GString) list = g_string_new("");
    g_autofree char *quoted = text_quote(selector);

    for (guint i = 0; i < found->len; i++) {
        const Device *device = found->pdata[i];
        g_string_append_printf(list, "%s%s (%s)", i ? ", " : "", device->id, device->plug->node);
    }
    graph_fail(error, GRAPH_ERROR_AMBIGUOUS, "%s matches %u media devices: %s", quoted, found->len,
               list->str);
}

Device *selector_find(const GPtrArray *devices, const char *selector, GError **error)
{
    static gboolean (*const rules[])(const Device *, const char *) = {
        has_id, has_node, has_bus_info, has_serial, has_driver, has_model, has_entity, has_similar_entity};
    g_autoptr(GPtrArray) found = g_ptr_array_new();

    /* An empty selector would match every device that lacks a serial. */
    for (gsize i = 0; *selector && i < G_N_ELEMENTS(rules) && found->len == 0; i++)
        for (guint j = 0; j < devices->len; j++)
            if (rules[i](devices->pdata[j], selector))
                g_ptr_array_add(found, devices->pdata[j]);

    if (found->len == 1)
        return found->pdata[0];
    if (found->len == 0)
        fail_not_found(devices, selector, error);
    else
        fail_ambiguous(found, selector, error);
    return NULL;
}
