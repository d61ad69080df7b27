/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dump-listing.h"

#include <glib/gi18n-lib.h>

#include "dump-wires.h"
#include "graph-builder.h"
#include "graph-error.h"
#include "kernel-id.h"
#include "kind.h"
#include "safe-text.h"

/* How many mentions are tried as a partner. It keeps a file full of equal names from taking hours. */
#define MAX_CANDIDATES 256

/* A pad that may be the sink of a link. */
typedef struct {
    const ListedEntity *entity;
    const Mention *mention;
    guint32 pad_id;
} Sink;

typedef struct {
    const Listing *listing;
    GraphBuilder *builder;
    guint32 counter;       /* the last serial number that went into an id */
    GArray *first_pads;    /* the id of pad 0 of each entity */
    GHashTable *positions; /* name -> position of an entity with that name */
    GHashTable *sinks;     /* link_key() -> GQueue of Sink, not yet paired */
} Assembly;

Listing *listing_new(guint line)
{
    Listing *listing = g_new0(Listing, 1);

    listing->line = line;
    listing->entities = g_ptr_array_new();
    return listing;
}

void listing_free(Listing *listing)
{
    for (guint i = 0; i < listing->entities->len; i++) {
        ListedEntity *entity = listing->entities->pdata[i];
        g_free(entity->name);
        g_free(entity->node);
        g_array_unref(entity->pad_flags);
        g_array_unref(entity->mentions);
        g_array_unref(entity->wires);
        formats_free(entity->formats);
        g_free(entity);
    }
    g_ptr_array_unref(listing->entities);
    g_free(listing->info.driver);
    g_free(listing->info.model);
    g_free(listing->info.serial);
    g_free(listing->info.bus_info);
    g_free(listing);
}

static void clear_mention(void *mention)
{
    g_free(((Mention *)mention)->peer);
}

ListedEntity *listing_add_entity(Listing *listing)
{
    ListedEntity *entity = g_new0(ListedEntity, 1);

    entity->pad_flags = g_array_new(FALSE, FALSE, sizeof(guint32));
    entity->mentions = g_array_new(FALSE, FALSE, sizeof(Mention));
    g_array_set_clear_func(entity->mentions, clear_mention);
    entity->wires = wires_new();
    entity->formats = formats_new();
    g_ptr_array_add(listing->entities, entity);
    return entity;
}

gboolean listing_fail(GError **error, guint line, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return graph_fail(error, GRAPH_ERROR_MALFORMED, _("line %u: %s"), line, message);
}

static gboolean check_entity(const ListedEntity *entity, GError **error)
{
    g_autofree char *name = text_quote(entity->name);

    if (entity->id == 0 || entity->id > KERNEL_ID_MAX_SERIAL)
        return listing_fail(error, entity->line, _("Entity %s cannot have the id %u"), name, entity->id);
    if (entity->pad_flags->len < entity->n_pads)
        return listing_fail(error, entity->line,
                            _("Entity %u, %s, is incomplete: it shows %u of its %u pads"), entity->id, name,
                            entity->pad_flags->len, entity->n_pads);
    if (entity->mentions->len < entity->n_links)
        return listing_fail(error, entity->line,
                            _("Entity %u, %s, is incomplete: it shows %u of its %u links"), entity->id, name,
                            entity->mentions->len, entity->n_links);
    if (!entity->has_type)
        return listing_fail(error, entity->line, _("Entity %u, %s, is incomplete: it shows no type"),
                            entity->id, name);
    return TRUE;
}

static gboolean check_complete(const Listing *listing, GError **error)
{
    g_autoptr(GHashTable) ids = g_hash_table_new(NULL, NULL);

    for (guint i = 0; i < listing->entities->len; i++) {
        const ListedEntity *entity = listing->entities->pdata[i];
        if (!check_entity(entity, error))
            return FALSE;
        if (!g_hash_table_add(ids, GUINT_TO_POINTER(entity->id)))
            return listing_fail(error, entity->line, _("More than one entity has the id %u"), entity->id);
    }
    if (listing->entities->len == 0 && (!listing->has_topology || listing->elided_line))
        return listing_fail(error, listing->line,
                            _("The dump is incomplete: it ends before its first entity"));
    return TRUE;
}

/* Wrapping and web pages change the spaces in a name, and not alike at each mention. */
static char *name_key(const char *name)
{
    GString *key = g_string_new(NULL);

    for (const char *p = name; *p; p++)
        if (*p != ' ' || (key->len > 0 && p[1] != ' ' && p[1] != '\0'))
            g_string_append_c(key, *p);
    return g_string_free(key, FALSE);
}

/* The same text for both mentions of a link. */
static char *link_key(const ListedEntity *entity, const Mention *mention)
{
    g_autofree char *own = name_key(entity->name);
    g_autofree char *peer = name_key(mention->peer);

    if (mention->outbound)
        return g_strdup_printf("%s\n%u\n%s\n%u\n%u", own, mention->pad, peer, mention->peer_pad,
                               mention->flags);
    return g_strdup_printf("%s\n%u\n%s\n%u\n%u", peer, mention->peer_pad, own, mention->pad, mention->flags);
}

static gboolean find_peer(const Assembly *assembly, const Mention *mention, guint *position)
{
    g_autofree char *key = name_key(mention->peer);
    void *value = NULL;
    gboolean found = g_hash_table_lookup_extended(assembly->positions, key, NULL, &value);

    *position = GPOINTER_TO_UINT(value);
    return found;
}

static gboolean fail_unpaired(const Assembly *assembly, const ListedEntity *entity, const Mention *mention,
                              GError **error)
{
    g_autofree char *own = text_quote(entity->name);
    g_autofree char *peer = text_quote(mention->peer);
    g_autofree char *link =
        mention->outbound ? g_strdup_printf("%s:%u -> %s:%u", own, mention->pad, peer, mention->peer_pad)
                          : g_strdup_printf("%s:%u -> %s:%u", peer, mention->peer_pad, own, mention->pad);
    guint position;

    if (!find_peer(assembly, mention, &position))
        return listing_fail(error, mention->line, _("The link %s is incomplete: the dump has no entity %s"),
                            link, peer);
    return listing_fail(error, mention->line,
                        _("The link %s is incomplete: %s does not list it, or gives it other flags"), link,
                        peer);
}

static guint32 pad_id(const Assembly *assembly, guint position, guint32 index)
{
    return g_array_index(assembly->first_pads, guint32, position) + index;
}

static void add_formats(GraphBuilder *builder, const Formats *own)
{
    if (own->pads->len > 0)
        g_array_append_vals(graph_builder_formats(builder)->pads, own->pads->data, own->pads->len);
    if (own->timings->len > 0)
        g_array_append_vals(graph_builder_formats(builder)->timings, own->timings->data, own->timings->len);
}

static void add_entities(Assembly *assembly)
{
    GPtrArray *entities = assembly->listing->entities;
    guint32 last_pad = 0;

    for (guint i = 0; i < entities->len; i++) {
        const ListedEntity *entity = entities->pdata[i];
        /* The kernel numbers pads straight after their entity, but old kernels left no room for that. */
        guint32 first = kernel_id(KERNEL_ID_PAD, 0) + MAX(entity->id, last_pad) + 1;

        graph_builder_add_entity(assembly->builder, entity->id, entity->name, entity->function,
                                 entity->flags);
        for (guint j = 0; j < entity->pad_flags->len; j++)
            graph_builder_add_pad(assembly->builder, first + j, entity->id, j,
                                  g_array_index(entity->pad_flags, guint32, j));
        add_formats(assembly->builder, entity->formats);
        g_array_append_val(assembly->first_pads, first);
        g_hash_table_insert(assembly->positions, name_key(entity->name), GUINT_TO_POINTER(i));
        last_pad = MAX(entity->id, last_pad) + entity->pad_flags->len;
    }
    assembly->counter = last_pad;
}

static void add_link(Assembly *assembly, guint32 source, guint32 sink, guint32 flags)
{
    graph_builder_add_link(assembly->builder, kernel_id(KERNEL_ID_LINK, ++assembly->counter), source, sink,
                           flags);
}

static void free_sinks(void *queue)
{
    g_queue_free_full(queue, g_free);
}

static void collect_sinks(Assembly *assembly, guint position)
{
    const ListedEntity *entity = assembly->listing->entities->pdata[position];

    for (guint i = 0; i < entity->mentions->len; i++) {
        const Mention *mention = &g_array_index(entity->mentions, Mention, i);
        if (mention->outbound)
            continue;

        g_autofree char *key = link_key(entity, mention);
        GQueue *queue = g_hash_table_lookup(assembly->sinks, key);
        Sink sink = {entity, mention, pad_id(assembly, position, mention->pad)};
        if (!queue) {
            queue = g_queue_new();
            g_hash_table_insert(assembly->sinks, g_steal_pointer(&key), queue);
        }
        g_queue_push_tail(queue, g_memdup2(&sink, sizeof(sink)));
    }
}

/* Takes the partner of an outbound mention. Among namesakes it prefers one that @fed does not hold yet. */
static guint32 take_sink(Assembly *assembly, const ListedEntity *entity, const Mention *mention,
                         GHashTable *fed)
{
    g_autofree char *key = link_key(entity, mention);
    GQueue *queue = g_hash_table_lookup(assembly->sinks, key);
    GList *candidate = queue ? queue->head : NULL;

    for (guint i = 0; candidate && i < MAX_CANDIDATES; i++, candidate = candidate->next)
        if (!g_hash_table_contains(fed, GUINT_TO_POINTER(((Sink *)candidate->data)->pad_id)))
            break;
    if (!queue || g_queue_is_empty(queue))
        return 0;
    candidate = candidate ? candidate : queue->head;

    g_autofree Sink *sink = candidate->data;
    g_queue_delete_link(queue, candidate);
    return sink->pad_id;
}

/* The first media-ctl listed a link under its source alone. */
static guint32 find_sink_by_name(const Assembly *assembly, const Mention *mention)
{
    guint position;

    if (!find_peer(assembly, mention, &position))
        return 0;

    const ListedEntity *peer = assembly->listing->entities->pdata[position];
    return mention->peer_pad < peer->pad_flags->len ? pad_id(assembly, position, mention->peer_pad) : 0;
}

static gboolean add_data_links(Assembly *assembly, guint position, GError **error)
{
    const ListedEntity *entity = assembly->listing->entities->pdata[position];
    g_autoptr(GHashTable) fed = g_hash_table_new(NULL, NULL);
    gboolean one_sided = g_hash_table_size(assembly->sinks) == 0;
    guint32 pad = 0;

    for (guint i = 0; i < entity->mentions->len; i++) {
        const Mention *mention = &g_array_index(entity->mentions, Mention, i);
        if (!mention->outbound)
            continue;
        if (mention->pad != pad)
            g_hash_table_remove_all(fed);
        pad = mention->pad;

        guint32 sink =
            one_sided ? find_sink_by_name(assembly, mention) : take_sink(assembly, entity, mention, fed);
        if (!sink)
            return fail_unpaired(assembly, entity, mention, error);
        /* media-ctl shows a link from an entity to itself twice under each pad. */
        gboolean loops = sink - pad_id(assembly, position, 0) < entity->pad_flags->len;
        if (g_hash_table_add(fed, GUINT_TO_POINTER(sink)) || !loops)
            add_link(assembly, pad_id(assembly, position, pad), sink, mention->flags);
    }
    return TRUE;
}

static gboolean check_all_paired(const Assembly *assembly, GError **error)
{
    const Sink *first = NULL;
    GHashTableIter iter;
    void *queue;

    g_hash_table_iter_init(&iter, assembly->sinks);
    while (g_hash_table_iter_next(&iter, NULL, &queue)) {
        const Sink *sink = g_queue_peek_head(queue);
        if (sink && (!first || sink->mention->line < first->mention->line))
            first = sink;
    }
    return !first || fail_unpaired(assembly, first->entity, first->mention, error);
}

static guint32 interface_type(const ListedEntity *entity)
{
    guint32 type = entity->node ? kind_interface_of_node(entity->node) : 0;

    /* A udev rule may have renamed the node. */
    if (!type && entity->node && entity->function == MEDIA_ENT_F_IO_V4L)
        return MEDIA_INTF_T_V4L_VIDEO;
    if (!type && entity->node && (entity->function & MEDIA_ENT_TYPE_MASK) == MEDIA_ENT_T_V4L2_SUBDEV)
        return MEDIA_INTF_T_V4L_SUBDEV;
    return type;
}

static void add_interfaces(Assembly *assembly)
{
    g_autoptr(GHashTable) ids = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = 0; i < assembly->listing->entities->len; i++) {
        const ListedEntity *entity = assembly->listing->entities->pdata[i];
        guint32 type = interface_type(entity);
        if (!type)
            continue;

        guint32 id = GPOINTER_TO_UINT(g_hash_table_lookup(ids, entity->node));
        if (!id) {
            id = kernel_id(KERNEL_ID_INTERFACE, ++assembly->counter);
            graph_builder_add_interface(assembly->builder, id, type, 0, 0, 0, entity->node);
            g_hash_table_insert(ids, entity->node, GUINT_TO_POINTER(id));
        }
        add_link(assembly, id, entity->id, KERNEL_INTERFACE_LINK_FLAGS);
    }
}

Graph *listing_to_graph(const Listing *listing, GError **error)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    g_autoptr(GArray) first_pads = g_array_new(FALSE, FALSE, sizeof(guint32));
    g_autoptr(GHashTable) positions = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) sinks = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_sinks);
    Assembly assembly = {listing, builder, 0, first_pads, positions, sinks};

    if (!check_complete(listing, error))
        return NULL;
    graph_builder_set_info(builder, &listing->info, 0);
    add_entities(&assembly);
    for (guint i = 0; i < listing->entities->len; i++)
        collect_sinks(&assembly, i);
    for (guint i = 0; i < listing->entities->len; i++)
        if (!add_data_links(&assembly, i, error))
            return NULL;
    if (!check_all_paired(&assembly, error))
        return NULL;
    if (listing->entities->len < listing->n_found) {
        listing_fail(error, listing->line, _("The dump is incomplete: it shows %u of its %u entities"),
                     listing->entities->len, listing->n_found);
        return NULL;
    }
    add_interfaces(&assembly);

    Graph *graph = graph_builder_end(builder, GRAPH_BUILD_STRICT, error);
    for (guint i = 0; graph && i < listing->entities->len; i++) {
        const ListedEntity *entity = listing->entities->pdata[i];
        dump_wires_attach(graph_entity(graph, entity->id), entity);
    }
    return graph;
}
