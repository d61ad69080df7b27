/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "check.h"

#include "pipeline.h"
#include "timings.h"

/* Newer than the kernel headers that we need. */
#define PAD_IS_INTERNAL (1U << 3)

/* The way back from a capture node to whatever feeds it. */
typedef struct {
    const Graph *graph;
    GArray *findings;
    GArray *queue; /* of Place */
    guint64 *seen; /* by pad position: a bit for each stream */
    gboolean in_use;
} Trace;

/* A stream of a sink pad. */
typedef struct {
    const Pad *pad;
    guint32 stream;
} Place;

static GArray *findings_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(Finding));
}

static void note(GArray *findings, Finding finding)
{
    g_array_append_val(findings, finding);
}

static gboolean is_sink(const Pad *pad)
{
    return (pad->flags & MEDIA_PAD_FL_SINK) && !(pad->flags & PAD_IS_INTERNAL);
}

static gboolean touches(const Link *link, const Pad *pad)
{
    return link->sink_pad == pad || link->source_pad == pad;
}

static gboolean is_connected(const Pad *pad)
{
    ENTITY_FOREACH_LINK(link, pad->entity)
        if (touches(link, pad) && link_is_enabled(link))
            return TRUE;
    return FALSE;
}

static gboolean brings_pictures(const Graph *graph, const Link *link, const Entity *entity)
{
    if (!link_is_data(link) || link->sink != entity)
        return FALSE;
    if (entity_is_io(link->source) && graph->formats && graph->formats->videos->len > 0)
        return formats_video(graph->formats, link->source->id) != NULL;
    return !entity_is_metadata_node(link->source);
}

/* The inputs of a decoder or a bridge are sockets, which the graph seldom shows. */
static gboolean is_source(const Graph *graph, const Entity *entity)
{
    gboolean has_sink = FALSE, has_socket = entity->function == MEDIA_ENT_F_CAM_SENSOR ||
                                            entity->function == MEDIA_ENT_F_ATV_DECODER ||
                                            entity->function == MEDIA_ENT_F_DV_DECODER;

    ENTITY_FOREACH_LINK(link, entity)
        if (brings_pictures(graph, link, entity) && link_is_enabled(link))
            return FALSE;
    for (guint i = 0; i < entity->n_pads; i++) {
        has_sink |= is_sink(entity->pads[i]);
        has_socket |= formats_timings(graph->formats, entity->id, i) != NULL;
    }
    return entity->n_pads > 0 && (!has_sink || has_socket);
}

static gboolean has_input(const Graph *graph, const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (brings_pictures(graph, link, entity) && link_is_enabled(link))
            return TRUE;
    return FALSE;
}

/* The link of @pad, or with @whole of its entity's inputs, that is most worth enabling. May be NULL. */
static const Link *choose_link(const Graph *graph, const Pad *pad, gboolean whole)
{
    const Link *best = NULL;
    int best_score = -1;

    ENTITY_FOREACH_LINK(link, pad->entity) {
        if (!link_is_mutable(link) || link->dead ||
            !(whole ? brings_pictures(graph, link, pad->entity) : touches(link, pad)))
            continue;

        int score = !entity_is_io(link->source) +
                    2 * (has_input(graph, link->source) ||
                         (!entity_is_io(link->source) && is_source(graph, link->source)));
        if (score > best_score) {
            best = link;
            best_score = score;
        }
    }
    return best;
}

static gboolean must_connect(const Pad *pad)
{
    return (pad->flags & MEDIA_PAD_FL_MUST_CONNECT) || pad->required;
}

static void note_dead_end(Trace *trace, const Pad *pad, gboolean whole)
{
    const Link *link = choose_link(trace->graph, pad, whole);

    if (!link)
        note(trace->findings, (Finding){FINDING_NO_SENSOR, pad});
    else
        note(trace->findings, (Finding){must_connect(link->sink_pad) ? FINDING_UNCONNECTED : FINDING_UNFED,
                                        link->sink_pad, link});
}

static void visit(Trace *trace, const Pad *pad, guint32 stream)
{
    guint64 *seen = &trace->seen[pad_position(trace->graph, pad)];

    if (!((*seen >> stream) & 1))
        g_array_append_vals(trace->queue, &(Place){pad, stream}, 1);
    *seen |= (guint64)1 << stream;
}

static const Pad *first_sink(const Entity *entity)
{
    for (guint i = 0; i < entity->n_pads; i++)
        if (is_sink(entity->pads[i]))
            return entity->pads[i];
    return NULL;
}

/* Goes from the source end of @link to the sink pads that its @stream comes from. */
static void cross_entity(Trace *trace, const Link *link, guint32 stream)
{
    const Entity *entity = link->source;
    gboolean has_table = entity->wiring == WIRING_TABLE || entity->wiring == WIRING_PROBE;

    if (!((check_pad_streams(trace->graph, link->source_pad) >> stream) & 1)) {
        note(trace->findings, (Finding){FINDING_NO_WIRE, link->source_pad, link, .stream = stream});
        return;
    }
    if (is_source(trace->graph, entity)) {
        trace->in_use = TRUE;
        return;
    }

    gboolean wired = FALSE;
    WIRES_FOREACH(wire, entity->wires) {
        if (wire_is_active(wire) && wire->source_pad == link->source_pad->index &&
            (!has_table || wire->source_stream == stream)) {
            visit(trace, entity->pads[wire->sink_pad], has_table ? wire->sink_stream : 0);
            wired = TRUE;
        }
    }
    ENTITY_FOREACH_LINK(input, entity)
        if (!wired && brings_pictures(trace->graph, input, entity) && link_is_enabled(input))
            visit(trace, input->sink_pad, 0);
    if (!wired && !has_input(trace->graph, entity) && first_sink(entity))
        note_dead_end(trace, first_sink(entity), TRUE);
}

/* Appends to @findings where the way back from @node ends too soon. Returns whether the node is in use. */
static gboolean trace_back(const Graph *graph, const Entity *node, GArray *findings)
{
    g_autoptr(GArray) queue = g_array_new(FALSE, FALSE, sizeof(Place));
    g_autofree guint64 *seen = g_new0(guint64, graph->n_pads);
    Trace trace = {graph, findings, queue, seen};

    visit(&trace, first_sink(node) ?: node->pads[0], 0);
    for (guint i = 0; i < queue->len; i++) {
        Place place = g_array_index(queue, Place, i);

        if (!is_connected(place.pad) && is_sink(place.pad))
            note_dead_end(&trace, place.pad, FALSE);
        ENTITY_FOREACH_LINK(link, place.pad->entity) {
            if (link->sink_pad == place.pad && link_is_enabled(link)) {
                trace.in_use |= link_is_mutable(link);
                cross_entity(&trace, link, place.stream);
            }
        }
    }
    return trace.in_use;
}

static gboolean timings_differ(const PadTimings *row)
{
    struct v4l2_fract set = timings_interval(&(struct v4l2_dv_timings){.bt = row->current});
    struct v4l2_fract seen = timings_interval(&(struct v4l2_dv_timings){.bt = row->detected});
    double gap = set.numerator && seen.numerator
                     ? (double)set.denominator / set.numerator - (double)seen.denominator / seen.numerator
                     : 0;

    /* A dump rounds 59.94 frames a second down, and a bridge measures them as 60. */
    return row->current.width != row->detected.width || row->current.height != row->detected.height ||
           row->current.interlaced != row->detected.interlaced || ABS(gap) > 1.5;
}

static void check_timings(const Graph *graph, const Pad *pad, GArray *findings)
{
    const PadTimings *row = formats_timings(graph->formats, pad->entity_id, pad->index);

    if (!row || is_sink(pad))
        return;
    if (row->query_error)
        note(findings, (Finding){FINDING_NO_SIGNAL, pad});
    else if (row->has_detected && row->has_current && timings_differ(row))
        note(findings, (Finding){FINDING_TIMINGS, pad});
}

static void note_streams(GArray *findings, Finding finding, guint64 streams)
{
    for (; streams; finding.stream++, streams >>= 1)
        if (streams & 1)
            note(findings, finding);
}

/* @node is the one that starts, or NULL. */
static void check_input(const Graph *graph, const Link *link, const Entity *node, GArray *findings)
{
    ENTITY_FOREACH_LINK(other, link->sink) {
        if (other->id < link->id && link_is_enabled(other) && other->sink_pad == link->sink_pad) {
            note(findings, (Finding){FINDING_TWO_FEEDS, link->sink_pad, link, other});
            break;
        }
    }
    if (link->dead)
        note(findings, (Finding){FINDING_DEAD_LINK, link->sink_pad, link});
    if (entity_is_io(link->source))
        return;
    if (entity_is_io(link->sink)) {
        /* Most drivers validate every node of a pipeline when the first one starts. */
        if (link->sink == node || !(link->sink->traits & TRAIT_INDEPENDENT_STREAMS))
            note_streams(findings, (Finding){FINDING_NODE, link->sink_pad, link}, check_link(graph, link));
        return;
    }
    note_streams(findings, (Finding){FINDING_NO_WIRE, link->source_pad, link},
                 check_pad_streams(graph, link->sink_pad) & ~check_pad_streams(graph, link->source_pad));
    note_streams(findings, (Finding){FINDING_LINK, link->sink_pad, link}, check_link(graph, link));
}

static void check_pipeline(const Graph *graph, const Pad *start, const Entity *node, GArray *findings)
{
    g_autofree guint8 *joined = g_malloc0(graph->n_pads);

    pipeline_add_pads(graph, start, NULL, NULL, joined);
    GRAPH_FOREACH_PAD(pad, graph) {
        if (!joined[pad_position(graph, pad)])
            continue;
        if (node && must_connect(pad) && !is_connected(pad))
            note(findings, (Finding){FINDING_UNCONNECTED, pad, choose_link(graph, pad, FALSE)});
        check_timings(graph, pad, findings);
        ENTITY_FOREACH_LINK(link, pad->entity)
            if (link->sink_pad == pad && link_is_enabled(link))
                check_input(graph, link, node, findings);
    }
}

static gboolean is_same(const Finding *a, const Finding *b)
{
    /* A pad with no link at all has one fault, not two. */
    if (a->pad == b->pad && a->kind == FINDING_NO_SENSOR && b->kind == FINDING_UNCONNECTED)
        return TRUE;
    return a->kind == b->kind && a->pad == b->pad && a->stream == b->stream &&
           (a->link == b->link || a->kind == FINDING_UNCONNECTED);
}

static void merge(Verdict *verdict, const GArray *findings, const Entity *node)
{
    for (guint i = 0; i < findings->len; i++) {
        Finding finding = g_array_index(findings, Finding, i);
        guint at = 0;

        while (at < verdict->findings->len &&
               !is_same(&g_array_index(verdict->findings, Finding, at), &finding))
            at++;
        if (at == verdict->findings->len) {
            finding.nodes = g_ptr_array_new();
            note(verdict->findings, finding);
        }

        GPtrArray *nodes = g_array_index(verdict->findings, Finding, at).nodes;
        if (node && (nodes->len == 0 || nodes->pdata[nodes->len - 1] != node))
            g_ptr_array_add(nodes, (Entity *)node);
    }
}

static gboolean lacks_sensor(const Graph *graph, const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (brings_pictures(graph, link, entity))
            return FALSE;
    return first_sink(entity) && !is_source(graph, entity) &&
           (!entity_is_io(entity) || check_is_capture_node(graph, entity));
}

/* With no node in use, says what keeps each camera from one or, with no camera, where one is missing. */
static void check_idle_device(const Graph *graph, GArray *findings)
{
    GRAPH_FOREACH_ENTITY(entity, graph) {
        const Pad *output = NULL;

        ENTITY_FOREACH_LINK(link, entity)
            output = output ?: link->source == entity ? link->source_pad : NULL;
        if (output && !entity_is_io(entity) && is_source(graph, entity)) {
            note(findings, (Finding){FINDING_NO_PIPELINE, output});
            check_pipeline(graph, output, NULL, findings);
        }
    }

    gboolean has_camera = findings->len > 0;
    GRAPH_FOREACH_ENTITY(entity, graph)
        if (!has_camera && lacks_sensor(graph, entity))
            note(findings, (Finding){FINDING_NO_SENSOR, first_sink(entity)});
}

typedef struct {
    const Graph *graph;
    guint *depths; /* by entity position: 1 for one with no input, and 0 in a loop */
} Order;

static guint *find_depths(const Graph *graph)
{
    guint *depths = g_new0(guint, graph->n_entities + 1);
    g_autoptr(GPtrArray) queue = g_ptr_array_new();

    GRAPH_FOREACH_ENTITY(entity, graph) {
        if (!has_input(graph, entity) && !entity_is_metadata_node(entity)) {
            depths[entity_position(graph, entity)] = 1;
            g_ptr_array_add(queue, entity);
        }
    }
    for (guint i = 0; i < queue->len; i++) {
        const Entity *entity = queue->pdata[i];
        ENTITY_FOREACH_LINK(link, entity) {
            if (link->source == entity && link_is_data(link) && link_is_enabled(link) &&
                !depths[entity_position(graph, link->sink)]) {
                depths[entity_position(graph, link->sink)] = depths[entity_position(graph, entity)] + 1;
                g_ptr_array_add(queue, link->sink);
            }
        }
    }
    return depths;
}

static int compare_findings(const void *a, const void *b, void *data)
{
    const Finding *x = a, *y = b;
    const Order *order = data;

    if (x->kind != y->kind)
        return (int)x->kind - (int)y->kind;
    return (int)order->depths[entity_position(order->graph, x->pad->entity)] -
           (int)order->depths[entity_position(order->graph, y->pad->entity)];
}

Verdict *check_graph(const Graph *graph, const Entity *only)
{
    Verdict *verdict = g_new(Verdict, 1);
    g_autoptr(GArray) findings = findings_new();
    g_autofree guint *depths = find_depths(graph);
    gboolean captures = FALSE;

    *verdict = (Verdict){findings_new(), g_ptr_array_new()};
    GRAPH_FOREACH_ENTITY(entity, graph) {
        if (only ? entity != only || entity->n_pads == 0 : !check_is_capture_node(graph, entity))
            continue;
        captures = TRUE;
        if (trace_back(graph, entity, g_array_set_size(findings, 0)) || only) {
            check_pipeline(graph, entity->pads[0], entity, findings);
            merge(verdict, findings, entity);
            g_ptr_array_add(verdict->nodes, entity);
        }
    }
    if (captures && verdict->nodes->len == 0) {
        check_idle_device(graph, g_array_set_size(findings, 0));
        merge(verdict, findings, NULL);
    }
    g_array_sort_with_data(verdict->findings, compare_findings, &(Order){graph, depths});
    return verdict;
}

void verdict_free(Verdict *verdict)
{
    for (guint i = 0; i < verdict->findings->len; i++)
        g_ptr_array_unref(g_array_index(verdict->findings, Finding, i).nodes);
    g_array_unref(verdict->findings);
    g_ptr_array_unref(verdict->nodes);
    g_free(verdict);
}
