/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A mode is listed only if the search that a request for it would run has found it. That search is run once
 * for each size and each bus code that can reach the node, since the pixel formats of one code differ only
 * there.
 */
#include "modes.h"

#include "camera.h"
#include "video-node.h"

#define MOST_MODES 2048
#define MOST_SIZES 48

/* For one route, however many searches that takes. */
#define MOST_SEARCHES 1024
#define MOST_CALLS 100000

/* What apps ask for, offered where a scaler or a range of sizes can give it. */
static const Size common_sizes[] = {{3840, 2160}, {1920, 1080}, {1280, 960}, {1280, 720}, {1024, 768},
                                    {800, 600},   {640, 480},   {640, 360},  {320, 240}};

/* A size that gets through, as it reaches the node. */
typedef struct {
    Flow flow;
    BusFormat sent; /* by the source */
} Way;

typedef struct {
    Calls calls;
    Mismatch mismatch;
    Camera *camera;
    Port *end;
    GHashTable *ways; /* a GArray of Way for each bus code at the node */
    guint searches;
    guint spent;
    GArray *modes;
    guint first_mode;
} Listing;

static void mode_clear(void *mode)
{
    g_array_unref(((Mode *)mode)->intervals);
}

GArray *modes_new(void)
{
    GArray *modes = g_array_new(FALSE, FALSE, sizeof(Mode));

    g_array_set_clear_func(modes, mode_clear);
    return modes;
}

static void camera_modes_clear(void *camera)
{
    g_array_unref(((CameraModes *)camera)->modes);
}

GArray *camera_modes_new(void)
{
    GArray *cameras = g_array_new(FALSE, FALSE, sizeof(CameraModes));

    g_array_set_clear_func(cameras, camera_modes_clear);
    return cameras;
}

static gboolean find(Listing *listing, guint32 pixel_format, Size size)
{
    Search *search = &listing->camera->search;

    if (listing->searches++ >= MOST_SEARCHES || listing->spent >= MOST_CALLS)
        return FALSE;
    g_array_set_size(listing->calls.steps, 0);

    gboolean found = search_for_wish(search, &(Wish){size, pixel_format});
    listing->spent += search->calls_made;
    listing->calls.budget = G_MAXUINT;
    return found && listing->end->video.pixel_format == pixel_format &&
           (!size.width || size_equal(size, (Size){listing->end->video.width, listing->end->video.height}));
}

static void add_size(GArray *sizes, Size size)
{
    for (guint i = 0; i < sizes->len; i++)
        if (size_equal(size, g_array_index(sizes, Size, i)))
            return;
    if (sizes->len < MOST_SIZES && size_is_sane(size))
        g_array_append_val(sizes, size);
}

static int compare_sizes(const void *a, const void *b)
{
    const Size *x = a, *y = b;

    return (size_area(*x) < size_area(*y)) - (size_area(*x) > size_area(*y)) ?: (int)y->width - (int)x->width;
}

/* The sizes worth trying, largest first. Nothing is listed that would have to be enlarged. */
static GArray *list_sizes(Listing *listing, const Port *head, guint32 code, Size present, gboolean scalable)
{
    g_autoptr(GArray) ranges = port_list_sizes(&listing->calls, head, code);
    GArray *sizes = g_array_new(FALSE, FALSE, sizeof(Size));

    if (ranges->len == 0 || listing->camera->signal.state != SIGNAL_NOT_A_BRIDGE) {
        g_array_set_size(ranges, 0);
        g_array_append_vals(ranges, &(SizeRange){present, present}, 1);
    }
    for (guint i = 0; i < ranges->len; i++) {
        const SizeRange *range = &g_array_index(ranges, SizeRange, i);
        if (size_equal(range->least, range->most) || !size_covers(range->most, common_sizes[0]))
            add_size(sizes, range->most);
        for (gsize j = 0; j < G_N_ELEMENTS(common_sizes); j++)
            if (size_covers(range->most, common_sizes[j]) &&
                (scalable || size_covers(common_sizes[j], range->least)))
                add_size(sizes, common_sizes[j]);
    }
    g_array_sort(sizes, compare_sizes);
    return sizes;
}

static void add_mode(Listing *listing, guint32 pixel_format, Size size, GArray *intervals)
{
    Mode mode = {port_entity(listing->end)->id, pixel_format, size, intervals};
    Interval fixed = timings_interval(&listing->camera->signal.timings);

    if (intervals->len == 0 && fixed.denominator)
        g_array_append_val(intervals, fixed);
    if (listing->modes->len - listing->first_mode < MOST_MODES)
        g_array_append_val(listing->modes, mode);
    else
        mode_clear(&mode);
}

/* Follows a search for @pixel_format that has succeeded. */
static const GArray *find_ways(Listing *listing, guint32 pixel_format)
{
    const Port *head = listing->camera->head;
    guint32 code = listing->end->flow.format.code;
    GArray *ways = g_hash_table_lookup(listing->ways, GUINT_TO_POINTER(code));

    if (ways)
        return ways;
    ways = g_array_new(FALSE, FALSE, sizeof(Way));
    g_hash_table_insert(listing->ways, GUINT_TO_POINTER(code), ways);

    g_autoptr(GArray) sizes =
        list_sizes(listing, head, head->flow.format.code, size_of(&head->flow.format),
                   listing->camera->search.has_scaler && bus_code_encoding(code) == ENCODING_COLOUR);
    for (guint i = 0; i < sizes->len; i++)
        if (find(listing, pixel_format, g_array_index(sizes, Size, i)))
            g_array_append_vals(ways, &(Way){listing->end->flow, head->flow.format}, 1);
    return ways;
}

static void list_through_pads(Listing *listing, guint32 pixel_format)
{
    const Flow *flow = &listing->end->flow;

    /* Behind an entity that cannot be asked, only data that needs no conversion is sure to stream. */
    if (!find(listing, pixel_format, (Size){0}) ||
        !(flow->exact || bus_code_pairs_with(flow->format.code, pixel_format)))
        return;

    const GArray *ways = find_ways(listing, pixel_format);
    for (guint i = 0; i < ways->len; i++) {
        const Way *way = &g_array_index(ways, Way, i);
        VideoFormat video;

        if (video_node_fit(&listing->calls, listing->end, &way->flow, pixel_format, 0, &video) &&
            video.width == way->flow.format.width)
            add_mode(
                listing, pixel_format, (Size){video.width, video.height},
                interval_list(&listing->calls, listing->camera->head, way->sent.code, size_of(&way->sent)));
    }
}

/* A webcam's node knows all. Trying a size that it lists would only cost a round trip on its bus. */
static void list_at_node(Listing *listing, guint32 pixel_format)
{
    g_autoptr(GArray) ranges = port_list_sizes(&listing->calls, listing->end, pixel_format);
    g_autoptr(GArray) sizes =
        list_sizes(listing, listing->end, pixel_format, size_of(&listing->camera->search.home), FALSE);
    gboolean discrete = ranges->len > 0 && size_equal(g_array_index(ranges, SizeRange, 0).least,
                                                      g_array_index(ranges, SizeRange, 0).most);

    for (guint i = 0; i < sizes->len; i++) {
        Size size = g_array_index(sizes, Size, i);
        if (discrete || find(listing, pixel_format, size))
            add_mode(listing, pixel_format, size,
                     interval_list(&listing->calls, listing->end, pixel_format, size));
    }
}

static void list_camera(Listing *listing)
{
    Camera *camera = listing->camera;
    g_autoptr(GArray) formats = video_node_list_choices(&listing->calls, listing->end, &(Flow){0});

    camera_observe(camera, NULL);
    if (camera->signal.state == SIGNAL_ABSENT)
        return;
    if (camera->signal.state == SIGNAL_NEW)
        camera->search.signal = timings_size(&camera->signal.timings);
    for (guint i = 0; i < formats->len && listing->modes->len - listing->first_mode < MOST_MODES; i++) {
        if (camera->head == listing->end)
            list_at_node(listing, codes_at(formats, i));
        else
            list_through_pads(listing, codes_at(formats, i));
    }
}

gboolean modes_list(const Holding *holding, Driver *driver, GArray *modes)
{
    g_autoptr(Ports) ports = ports_new(holding, driver, NULL);
    Port *end = ports ? g_array_index(ports->outputs, Output, 0).end : NULL;

    if (!end || !end->is_capture)
        return ports != NULL;

    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(Step));
    g_autoptr(GHashTable) ways = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    Listing listing = {{driver, .trial = TRUE, .may_guess = TRUE, .budget = G_MAXUINT, .steps = steps},
                       .end = end,
                       .ways = ways,
                       .modes = modes,
                       .first_mode = modes->len};
    g_autoptr(GArray) cameras = cameras_find(ports, &listing.calls, &listing.mismatch);
    gboolean lasts = TRUE;

    /* An entity with several inputs sends nothing until all of them are known. */
    CAMERAS_FOREACH(camera, cameras) {
        if (camera->search.source == port_source(end))
            listing.camera = camera;
        else
            search_to_mend(&camera->search);
    }
    listing.calls.budget = G_MAXUINT;
    if (listing.camera && listing.camera->head)
        list_camera(&listing);
    PORTS_FOREACH(port, ports->all)
        lasts &= !port->stage->guessed;
    lasts &=
        !listing.calls.failure && (!listing.camera || listing.camera->signal.state == SIGNAL_NOT_A_BRIDGE);
    g_clear_error(&listing.calls.failure);
    mismatch_clear(&listing.mismatch);
    return lasts;
}

static const Mode *mode_at(const GArray *modes, guint position)
{
    return &g_array_index(modes, Mode, position);
}

/* Where the modes of one sink start, given where they end. */
static guint start_of_sink(const GArray *modes, guint end)
{
    guint start = end;

    while (start > 0 && mode_at(modes, start - 1)->sink == mode_at(modes, end - 1)->sink)
        start--;
    return start;
}

void modes_drop_repeat(GArray *modes, guint most)
{
    guint last = start_of_sink(modes, modes->len), count = modes->len - last, alike = 0;

    for (guint end = last, start; end > 0; end = start) {
        start = start_of_sink(modes, end);

        gboolean same = end - start == count;
        for (guint i = 0; same && i < count; i++)
            same = mode_at(modes, start + i)->pixel_format == mode_at(modes, last + i)->pixel_format &&
                   size_equal(mode_at(modes, start + i)->size, mode_at(modes, last + i)->size);
        alike += same;
    }
    if (alike >= most)
        g_array_set_size(modes, last);
}
