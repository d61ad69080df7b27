/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Carrying a format through a pipeline.
 *
 * The kernel checks each enabled link only when streaming starts, and no driver tells its neighbour anything.
 * So this does what a person does with media-ctl: set a source pad, copy what it really took to the sink pads
 * that it feeds, see what comes out on the far side, and go on.
 *
 * The bus code has to be searched for. A sensor's present code may not suit a debayer further on, and the
 * pixel format that is wanted may need a certain code from an ISP. So sources and converters offer their
 * codes in turn, the present one first, until everything after them agrees.
 *
 * The search sets active formats. Trial formats would be tidier, but drivers propagate them less faithfully.
 */
#include "bus/common.h"

#include "carry.h"

#include "fit.h"
#include "format-codes.h"
#include "mismatch.h"

/* Formats tried on source pads before a search gives up. The worst case on vimc takes a few hundred. */
#define MOST_TRIES 20000

typedef struct {
    Flow flow;
    const Pad *pad; /* NULL until pictures arrive */
    gboolean mixed; /* They arrive at more than one pad. */
} Input;

typedef struct {
    const Pipeline *pipeline;
    Picture wanted;
    Picture result;
    Node *nodes;   /* beside the stages */
    Input *inputs; /* beside the stages */
    gboolean *fed; /* beside the graph's links */
    gboolean has_scaler;
    guint tries;
    Mismatch mismatch;
    GCancellable *cancellable;
    GError *failure; /* ends the search */
} Carry;

static gsize stage_position(const Carry *carry, const Entity *entity)
{
    return pipeline_stage(carry->pipeline, entity) - carry->pipeline->stages;
}

static Node *node_of(const Carry *carry, const Entity *entity)
{
    return &carry->nodes[stage_position(carry, entity)];
}

/* Nodes for statistics and parameters have one format each, which is the driver's business. */
static gboolean needs_format(const Carry *carry, const Link *link)
{
    return pipeline_has_link(carry->pipeline, link) && node_of(carry, link->source)->role != NODE_METADATA &&
           node_of(carry, link->sink)->role != NODE_METADATA;
}

static gboolean is_source(const Carry *carry, const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link->sink == entity && needs_format(carry, link))
            return FALSE;
    return TRUE;
}

static gboolean is_fully_fed(const Carry *carry, const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link->sink == entity && needs_format(carry, link) &&
            !carry->fed[link_position(carry->pipeline->graph, link)])
            return FALSE;
    return TRUE;
}

static const Link *first_link_from(const Carry *carry, const Pad *pad)
{
    ENTITY_FOREACH_LINK(link, pad->entity)
        if (link->source_pad == pad && needs_format(carry, link))
            return link;
    return NULL;
}

static gboolean may_go_on(Carry *carry)
{
    return !carry->failure && !g_cancellable_set_error_if_cancelled(carry->cancellable, &carry->failure) &&
           carry->tries++ < MOST_TRIES;
}

static gboolean feed_video(Carry *carry, const Entity *entity, const Link *link, const Flow *flow)
{
    gboolean is_capture = entity == carry->pipeline->capture;
    Picture picture;

    /* Some nodes can take either pictures or embedded data. */
    if (bus_code_is_metadata(flow->format.code))
        return TRUE;
    if (!fit_video(node_of(carry, entity), flow, is_capture ? carry->wanted.pixel_format : 0, &picture))
        return mismatch_at_video(&carry->mismatch, carry->pipeline, entity, link, &flow->format, &picture);
    if (is_capture) {
        picture.bus_code = carry->result.bus_code;
        carry->result = picture;
    }
    return TRUE;
}

/* Fills in from the pad what @flow does not know, and makes @flow what the pad then has. */
static gboolean feed_pad(Carry *carry, const Link *link, Flow *flow)
{
    const Node *node = node_of(carry, link->sink);
    BusFormat present, format = flow->format;

    if (!node_get_pad(node, link->sink_pad->index, &present)) {
        flow->exact = FALSE;
        return TRUE;
    }
    format.code = format.code ?: present.code;
    format.width = format.width ?: present.width;
    format.height = format.height ?: present.height;
    node_set_pad(node, link->sink_pad->index, &format);
    if (flow->exact && !formats_agree(&flow->format, &format))
        return mismatch_at_pad(&carry->mismatch, carry->pipeline, link, &flow->format, &format);
    *flow = (Flow){format, TRUE};
    return TRUE;
}

static gboolean drive_entity(Carry *carry, const Entity *entity);

static gboolean feed_link(Carry *carry, const Link *link, Flow flow)
{
    const Node *node = node_of(carry, link->sink);
    Input *input = &carry->inputs[stage_position(carry, link->sink)];

    if (node->role == NODE_VIDEO)
        return feed_video(carry, link->sink, link, &flow);
    if (!feed_pad(carry, link, &flow))
        return FALSE;

    if (!bus_code_is_metadata(flow.format.code)) {
        if (flow.exact)
            fit_window(node, link->sink_pad->index, &carry->wanted, &flow.format);
        *input = (Input){flow, link->sink_pad, input->mixed || (input->pad && input->pad != link->sink_pad)};
    }
    carry->fed[link_position(carry->pipeline->graph, link)] = TRUE;
    return !is_fully_fed(carry, link->sink) || drive_entity(carry, link->sink);
}

static gboolean send_from(Carry *carry, const Pad *pad, Flow flow)
{
    ENTITY_FOREACH_LINK(link, pad->entity)
        if (link->source_pad == pad && needs_format(carry, link) && !feed_link(carry, link, flow))
            return FALSE;
    return TRUE;
}

static void set_source_pad(Carry *carry, const Pad *pad, BusFormat *format)
{
    const Node *node = node_of(carry, pad->entity);
    BusFormat asked = *format;

    node_set_pad(node, pad->index, format);

    /* A sensor picks its nearest mode, but scaling down a larger one gives the better picture. */
    asked.code = format->code;
    if (carry->has_scaler && (format->width < asked.width || format->height < asked.height) &&
        node_find_covering_size(node, pad->index, &asked) && node_set_pad(node, pad->index, &asked))
        *format = asked;
}

/* Tries @codes on @pad until one goes through. Of the first, the driver may make what it likes. */
static gboolean offer_codes(Carry *carry, const Pad *pad, const BusFormat *base, const GArray *codes)
{
    gboolean from_source = is_source(carry, pad->entity);

    for (guint i = 0; i < codes->len && may_go_on(carry); i++) {
        guint32 code = g_array_index(codes, guint32, i);
        BusFormat format = *base;

        format.code = code;
        if (from_source)
            set_source_pad(carry, pad, &format);
        else
            node_set_pad(node_of(carry, pad->entity), pad->index, &format);
        if (i > 0 && format.code != code)
            continue;
        if (from_source && carry->wanted.bus_code && format.code != code) {
            g_autoptr(GArray) offered = node_list_codes(node_of(carry, pad->entity), pad->index, format.code);
            return mismatch_at_source(&carry->mismatch, pad, code, offered);
        }

        if (from_source)
            carry->result.bus_code = format.code;
        if (from_source && !carry->result.n_planes)
            carry->result = (Picture){format.width, format.height, format.code};
        if (send_from(carry, pad, (Flow){format, TRUE}))
            return TRUE;
    }
    return FALSE;
}

static GArray *one_code(guint32 code)
{
    return g_array_append_val(g_array_new(FALSE, FALSE, sizeof(guint32)), code);
}

static gboolean drive_from_source(Carry *carry, const Pad *pad, BusFormat format)
{
    guint32 code = carry->wanted.bus_code;
    g_autoptr(GArray) codes =
        code ? one_code(code) : node_list_codes(node_of(carry, pad->entity), pad->index, format.code);

    format.width = carry->wanted.width ?: format.width;
    format.height = carry->wanted.height ?: format.height;
    return offer_codes(carry, pad, &format, codes);
}

static gboolean drive_from_input(Carry *carry, const Pad *pad, BusFormat format, const Input *input)
{
    const Node *node = node_of(carry, pad->entity);

    /* With several inputs, only the driver knows which of them comes out here. */
    if (input->pad && input->flow.exact && !input->mixed) {
        fit_source_crop(node, pad->index);
        if (!node_converts(node))
            format = input->flow.format;
        format.width = input->flow.format.width;
        format.height = input->flow.format.height;
    }

    g_autoptr(GArray) codes =
        node_converts(node) ? node_list_codes(node, pad->index, format.code) : one_code(format.code);
    return offer_codes(carry, pad, &format, codes);
}

/* A node that reads from memory takes the code of the pad that it feeds, and a pixel format to go with it. */
static gboolean drive_from_memory(Carry *carry, const Link *link)
{
    Flow flow = {{carry->wanted.width, carry->wanted.height, carry->wanted.bus_code}};
    Picture picture;

    feed_pad(carry, link, &flow);
    if (!fit_video(node_of(carry, link->source), &flow, 0, &picture))
        return mismatch_at_video(&carry->mismatch, carry->pipeline, link->source, NULL, &flow.format,
                                 &picture);
    return send_from(carry, link->source_pad, flow);
}

static gboolean drive_pad(Carry *carry, const Pad *pad)
{
    const Node *node = node_of(carry, pad->entity);
    const Input *input = &carry->inputs[stage_position(carry, pad->entity)];
    const Link *link = first_link_from(carry, pad);
    gboolean source = is_source(carry, pad->entity);
    BusFormat present;

    if (!link)
        return TRUE;
    if (node->role == NODE_VIDEO)
        return drive_from_memory(carry, link);

    /* What a pad that cannot be read sends is a guess, which the next entity is free to correct. */
    if (!node_get_pad(node, pad->index, &present)) {
        BusFormat wish = {carry->wanted.width, carry->wanted.height, carry->wanted.bus_code};
        return send_from(carry, pad, (Flow){source ? wish : input->flow.format, FALSE});
    }
    if (bus_code_is_metadata(present.code))
        return send_from(carry, pad, (Flow){present, TRUE});
    return source ? drive_from_source(carry, pad, present) : drive_from_input(carry, pad, present, input);
}

static gboolean drive_entity(Carry *carry, const Entity *entity)
{
    for (guint i = 0; i < entity->n_pads; i++)
        if (!drive_pad(carry, entity->pads[i]))
            return FALSE;
    return TRUE;
}

/* On some drivers, setting a source pad also changes a sink pad that had agreed. */
static gboolean verify_links(Carry *carry)
{
    GRAPH_FOREACH_LINK(link, carry->pipeline->graph) {
        BusFormat source, sink;

        if (needs_format(carry, link) &&
            node_get_pad(node_of(carry, link->source), link->source_pad->index, &source) &&
            node_get_pad(node_of(carry, link->sink), link->sink_pad->index, &sink) &&
            !formats_agree(&source, &sink)) {
            mismatch_clear(&carry->mismatch);
            return mismatch_at_pad(&carry->mismatch, carry->pipeline, link, &source, &sink);
        }
    }
    return TRUE;
}

static gboolean search(Carry *carry)
{
    const Pipeline *pipeline = carry->pipeline;

    carry->tries = 0;
    carry->result = (Picture){0};
    for (guint i = 0; i < pipeline->n_stages; i++) {
        const Entity *entity = pipeline->stages[i].entity;
        Flow wish = {{carry->wanted.width, carry->wanted.height}};

        if (!is_source(carry, entity))
            continue;
        if (entity == pipeline->capture && carry->nodes[i].role == NODE_VIDEO &&
            !feed_video(carry, entity, NULL, &wish))
            return FALSE;
        if (!drive_entity(carry, entity))
            return FALSE;
    }
    return verify_links(carry) && !carry->failure;
}

/* If a sink only wants the size rounded, the source may well oblige. */
static gboolean search_with_sink_size(Carry *carry)
{
    Mismatch first = carry->mismatch;

    if (!first.width || !first.height || carry->failure)
        return FALSE;
    carry->mismatch = (Mismatch){0};
    carry->wanted.width = first.width;
    carry->wanted.height = first.height;

    gboolean found = search(carry);
    mismatch_clear(&carry->mismatch);
    carry->mismatch = first;
    return found;
}

static gboolean has_scaler(const Carry *carry)
{
    GRAPH_FOREACH_LINK(link, carry->pipeline->graph)
        if (needs_format(carry, link) && node_scales(node_of(carry, link->sink), link->sink_pad->index))
            return TRUE;
    return FALSE;
}

static void carry_give_up(Carry *carry, GError **error)
{
    if (carry->failure)
        g_propagate_error(error, g_error_copy(carry->failure));
    else
        g_set_error_literal(error, MG_ERROR, MG_ERROR_FORMAT_MISMATCH,
                            carry->mismatch.message ?: _("No format suits the whole pipeline"));
    for (guint i = 0; i < carry->pipeline->n_stages; i++)
        node_restore(&carry->nodes[i]);
}

gboolean carry_format(const Pipeline *pipeline, Picture *picture, GCancellable *cancellable, GError **error)
{
    if (pipeline->has_loop) {
        g_set_error_literal(error, MG_ERROR, MG_ERROR_NOT_SUPPORTED, _("The lease's links form a loop"));
        return FALSE;
    }

    g_autofree Node *nodes = g_new0(Node, pipeline->n_stages + 1);
    g_autofree Input *inputs = g_new0(Input, pipeline->n_stages + 1);
    g_autofree gboolean *fed = g_new0(gboolean, pipeline->graph->n_links + 1);
    Carry carry = {pipeline,         *picture,   .nodes = nodes,
                   .inputs = inputs, .fed = fed, .cancellable = cancellable};

    for (guint i = 0; i < pipeline->n_stages; i++)
        node_init(&nodes[i], &pipeline->stages[i], &carry.failure);
    carry.has_scaler = has_scaler(&carry);

    gboolean found = search(&carry) || search_with_sink_size(&carry);
    if (found && !carry.result.width) {
        g_set_error_literal(&carry.failure, MG_ERROR, MG_ERROR_NOT_SUPPORTED,
                            _("Neither a source nor a capture node of the lease takes a format"));
        found = FALSE;
    }
    if (found)
        *picture = carry.result;
    else
        carry_give_up(&carry, error);

    for (guint i = 0; i < pipeline->n_stages; i++)
        node_clear(&nodes[i]);
    mismatch_clear(&carry.mismatch);
    g_clear_error(&carry.failure);
    return found;
}
