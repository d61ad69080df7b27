/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "search.h"

#include "codes.h"
#include "propagate.h"
#include "window.h"

/* The calls for one source. vimc's worst case takes about a thousand. */
#define MOST_CALLS 10000
#define MOST_SUGGESTIONS 2

typedef enum {
    CROP_LATE,      /* to the caller's rectangle by the first that can, and to shape by the scaler */
    CROP_EARLY,     /* to shape as well by the first that can, for a scaler that cannot crop */
    CROP_AT_SOURCE, /* to the caller's rectangle by the sensor */
} Cropping;

typedef struct {
    guint32 code;
    Size size;
    Cropping cropping;
} Candidate;

/* Less is better, and the members count in this order. */
typedef struct {
    gboolean unpaired; /* It counts on a conversion by an entity that cannot be asked. */
    Encoding encoding;
    guint64 distance;
    gboolean enlarged;
} Score;

typedef struct {
    Search *search;
    const Wish *wish;
    Propagation propagation;
    GPtrArray *reach;
    Size desired; /* at the capture node */
    guint mark;   /* the steps of earlier searches */
    gboolean found;
    gboolean best_stands; /* The last attempt was the best. */
    Candidate best;
    Score score;
} Progress;

Port *search_find_head(Port *source)
{
    g_autoptr(GPtrArray) reach = port_reach(source);

    PORTS_FOREACH(port, reach)
        if (port->settable || (port_is_video(port) && port->to->len == 0))
            return port;
    return NULL;
}

/* Has the sensor read out only @part, or with NULL all that it does by default. */
static gboolean crop_at_source(const Search *search, const struct v4l2_rect *part, BusFormat *format)
{
    struct v4l2_rect area;

    if (!port_read_rectangle(search->calls, search->source, V4L2_SEL_TGT_CROP_DEFAULT, &area) &&
        !port_read_rectangle(search->calls, search->source, V4L2_SEL_TGT_CROP_BOUNDS, &area))
        return FALSE;
    if (part)
        area = (struct v4l2_rect){area.left + part->left, area.top + part->top, part->width, part->height};

    Size asked = {area.width, area.height};
    if (!port_write_rectangle(search->calls, search->source, RECTANGLE_CROP, &area))
        return FALSE;
    if (part) {
        format->width = area.width;
        format->height = area.height;
    }
    return !part || size_distance(asked, size_of(format)) <= (asked.width + asked.height) / 16;
}

static void await_signal(const Search *search, BusFormat *format)
{
    if (!search->signal.width || !search->calls->trial)
        return;
    format->width = search->signal.width;
    format->height = search->signal.height;
}

static gboolean set_source(const Progress *progress, const Candidate *candidate, Flow *flow)
{
    const Search *search = progress->search;
    GArray *steps = search->calls->steps;
    gboolean crops = candidate->cropping == CROP_AT_SOURCE;

    *flow = (Flow){search->home, TRUE};
    flow->format.code = candidate->code;
    flow->format.width = candidate->size.width;
    flow->format.height = candidate->size.height;
    flow->format.field = flow->format.field ?: V4L2_FIELD_NONE;
    if ((crops || search->crops) &&
        !crop_at_source(search, crops ? &progress->wish->crop : NULL, &flow->format) && crops)
        return FALSE;

    guint mark = steps->len;
    port_write(search->calls, search->source, &flow->format);
    await_signal(search, &flow->format);
    if (steps->len > mark)
        g_array_index(steps, Step, mark).format = flow->format;
    if (!size_is_sane(size_of(&flow->format)))
        return mismatch_at(search->mismatch, search->source, "sends no picture: its size is %ux%u",
                           flow->format.width, flow->format.height);
    if (!progress->wish->bus_code || flow->format.code == candidate->code)
        return TRUE;

    g_autoptr(GArray) offered = port_list_codes(search->calls, search->source);
    if (offered->len == 0)
        codes_add(offered, flow->format.code);
    return mismatch_at_source(search->mismatch, search->source, candidate->code, offered);
}

static Size extent_of(const struct v4l2_rect *area)
{
    return (Size){area->left + area->width, area->top + area->height};
}

static gboolean set_window(const Progress *progress, Cropping cropping, Flow *flow)
{
    const struct v4l2_rect *crop = &progress->wish->crop;
    struct v4l2_rect whole = {0, 0, flow->format.width, flow->format.height};

    if (crop->width && cropping != CROP_AT_SOURCE) {
        if (!size_covers(size_of(&flow->format), extent_of(crop)))
            return mismatch_at(progress->search->mismatch, progress->search->source,
                               "sends %ux%u, and the crop (%d,%d)/%ux%u is not inside that", whole.width,
                               whole.height, crop->left, crop->top, crop->width, crop->height);
        flow->owes_crop = crop->width != whole.width || crop->height != whole.height;
        flow->window = flow->owes_crop ? *crop : flow->window;
    }
    if (cropping == CROP_EARLY)
        flow->window = window_centre(flow->owes_crop ? *crop : whole, progress->wish->size);
    return TRUE;
}

static gboolean attempt(Progress *progress, const Candidate *candidate)
{
    const Search *search = progress->search;
    Flow flow;

    g_array_set_size(search->calls->steps, progress->mark);
    search->mismatch->resize = (Resize){0};
    progress->best_stands = FALSE;
    return set_source(progress, candidate, &flow) && set_window(progress, candidate->cropping, &flow) &&
           propagate(&progress->propagation, search->source, flow);
}

static Score rate(const Progress *progress)
{
    const BusFormat *sent = &progress->search->source->flow.format;
    Score score = {0};
    gboolean has_node = FALSE;

    PORTS_FOREACH(port, progress->reach) {
        Size size = {port->video.width, port->video.height};
        if (!port_takes_wish(port) || !size.width)
            continue;
        has_node = TRUE;
        score.unpaired |=
            !port->flow.exact && !bus_code_pairs_with(port->flow.format.code, port->video.pixel_format);
        score.encoding = MAX(score.encoding, pixel_format_encoding(port->video.pixel_format));
        score.encoding = MAX(score.encoding, bus_code_encoding(port->flow.format.code));
        score.distance += size_distance(size, progress->desired);
        score.enlarged |= !size_covers(size_of(sent), size);
    }
    return has_node ? score
                    : (Score){FALSE, bus_code_encoding(sent->code),
                              size_distance(size_of(sent), progress->desired)};
}

static gboolean is_better(const Progress *progress, Score score)
{
    const Score *best = &progress->score;

    if (!progress->found)
        return TRUE;
    if (score.unpaired != best->unpaired)
        return best->unpaired;
    if (score.encoding != best->encoding && !progress->wish->pixel_format)
        return score.encoding < best->encoding;
    return score.distance != best->distance ? score.distance < best->distance
                                            : score.enlarged < best->enlarged;
}

static gboolean can_improve(const Progress *progress)
{
    return is_better(progress, (Score){0}) && calls_go_on(progress->search->calls);
}

static gboolean consider(Progress *progress, Candidate candidate, Score *score)
{
    if (!attempt(progress, &candidate))
        return FALSE;
    *score = rate(progress);
    if (is_better(progress, *score)) {
        progress->found = progress->best_stands = TRUE;
        progress->best = candidate;
        progress->score = *score;
    }
    return TRUE;
}

/* Tries a size in each way of cropping that could help. */
static gboolean consider_size(Progress *progress, guint32 code, Size size, Score *score)
{
    const Search *search = progress->search;
    Score early;

    if (!consider(progress, (Candidate){code, size, CROP_LATE}, score))
        return progress->wish->crop.width && !search->mismatch->resize.needed.width &&
               port_has_rectangle(search->calls, search->source, RECTANGLE_CROP) &&
               consider(progress, (Candidate){code, size, CROP_AT_SOURCE}, score);
    if (score->distance > 0 && score->encoding == ENCODING_COLOUR && progress->search->has_scaler &&
        progress->wish->size.width &&
        scaling_distorts(size_of(&search->source->flow.format), progress->desired))
        consider(progress, (Candidate){code, size, CROP_EARLY}, &early);
    return TRUE;
}

/* Scaling down gives the better picture, and the least of it the fastest. */
static int compare_for_scaling(const void *a, const void *b, void *desired)
{
    Size x = *(const Size *)a, y = *(const Size *)b, wanted = *(Size *)desired;
    guint64 to_x = size_distance(x, wanted), to_y = size_distance(y, wanted);

    return size_covers(y, wanted) - size_covers(x, wanted) ?: (to_x > to_y) - (to_x < to_y);
}

static int compare_for_cropping(const void *a, const void *b, void *unused)
{
    guint64 x = size_area(*(const Size *)a), y = size_area(*(const Size *)b);

    return (x < y) - (x > y);
}

/* The source's sizes for @code. Of a range, that nearest to @near. */
static GArray *list_sizes(const Progress *progress, guint32 code, Size near, GCompareDataFunc compare)
{
    g_autoptr(GArray) ranges = port_list_sizes(progress->search->calls, progress->search->source, code);
    GArray *sizes = g_array_new(FALSE, FALSE, sizeof(Size));

    for (guint i = 0; i < ranges->len; i++) {
        Size size = size_clamp(near, &g_array_index(ranges, SizeRange, i));
        g_array_append_val(sizes, size);
    }
    g_array_sort_with_data(sizes, compare, &near);
    return sizes;
}

/* A crop is a part of the largest picture that the pipeline can take. */
static void search_code_to_crop(Progress *progress, guint32 code)
{
    Size home = size_of(&progress->search->home), extent = extent_of(&progress->wish->crop);
    Size least = {MAX(home.width, extent.width), MAX(home.height, extent.height)};
    g_autoptr(GArray) sizes = list_sizes(progress, code, least, compare_for_cropping);
    Score score;

    if (sizes->len == 0)
        g_array_append_val(sizes, least);
    for (guint i = 0; i < sizes->len; i++)
        if (consider_size(progress, code, g_array_index(sizes, Size, i), &score) ||
            !progress->search->mismatch->resize.needed.width)
            return;
}

/* Whether @size could beat the best, given the @score that another size got with the same code. */
static gboolean is_promising(const Progress *progress, Size size, Score score)
{
    gboolean scaled = progress->search->has_scaler && score.encoding == ENCODING_COLOUR;

    score.distance = scaled ? 0 : size_distance(size, progress->desired);
    score.enlarged = scaled && !size_covers(size, progress->desired);
    return is_better(progress, score);
}

static void search_code(Progress *progress, guint32 code)
{
    const Resize *resize = &progress->search->mismatch->resize;
    Size size = progress->desired;
    Score score = {0};
    gboolean passed = consider_size(progress, code, size, &score);

    /* If a sink only wants the size rounded, the source may well oblige. */
    if (!passed && !resize->needed.width)
        return;
    for (guint i = 0; !passed && resize->needed.width && i < MOST_SUGGESTIONS; i++) {
        size = resize_apply(*resize, size_of(&progress->search->source->flow.format));
        passed = consider_size(progress, code, size, &score);
    }
    if (!can_improve(progress))
        return;

    g_autoptr(GArray) sizes = list_sizes(progress, code, progress->desired, compare_for_scaling);
    for (guint i = 0; i < sizes->len && can_improve(progress); i++) {
        size = g_array_index(sizes, Size, i);
        if (!size_equal(size, progress->desired) && (!passed || is_promising(progress, size, score)))
            passed |= consider_size(progress, code, size, &score);
    }
}

static void search_codes(Progress *progress)
{
    const Search *search = progress->search;
    void (*search_one)(Progress *, guint32) = progress->wish->crop.width ? search_code_to_crop : search_code;
    guint32 first = progress->wish->bus_code ?: search->home.code;

    search_one(progress, first);
    if (progress->wish->bus_code || !can_improve(progress))
        return;

    g_autoptr(GArray) codes = port_list_codes(search->calls, search->source);
    for (guint i = 0; i < codes->len && can_improve(progress); i++)
        if (codes_at(codes, i) != first && !bus_code_is_metadata(codes_at(codes, i)))
            search_one(progress, codes_at(codes, i));
}

static gboolean conclude(const Search *search, guint mark, gboolean found)
{
    if (!found)
        g_array_set_size(search->calls->steps, mark);
    return found;
}

/* With no format of its own to choose, a source leaves the wish to the first entity that has one. */
static gboolean pass_wish_on(const Search *search, const Wish *wish, Propagation *propagation)
{
    const Port *head = search_find_head(search->source);
    Size size = wish->size.width ? wish->size : size_of(&search->home);
    Flow flow = {{size.width, size.height, wish->bus_code}, .owes_crop = wish->crop.width > 0};

    if (head && head->settable)
        flow.format.code = flow.format.code ?: search->home.code;
    else
        propagation->preferred = search->home.code;
    if (wish->crop.width && head && head->settable &&
        size_covers(size_of(&search->home), extent_of(&wish->crop))) {
        flow.format.width = search->home.width;
        flow.format.height = search->home.height;
        flow.window = wish->crop;
    }
    return propagate(propagation, search->source, flow);
}

gboolean search_for_wish(Search *search, const Wish *wish)
{
    Calls *calls = search->calls;
    g_autoptr(GPtrArray) reach = port_reach(search->source);
    Progress progress = {search, wish,       {calls, search->mismatch, wish->size, wish->pixel_format},
                         reach,  wish->size, calls->steps->len};

    calls->budget = MOST_CALLS;
    if (!search->source->settable)
        return conclude(search, progress.mark, pass_wish_on(search, wish, &progress.propagation));
    if (!wish->size.width)
        progress.desired = wish->crop.width       ? (Size){wish->crop.width, wish->crop.height}
                           : search->signal.width ? search->signal
                                                  : size_of(&search->home);
    PORTS_FOREACH(port, reach)
        search->has_scaler |= port->is_sink && port_scales(calls, port);
    search_codes(&progress);

    gboolean exhausted = calls->budget == 0;
    search->calls_made = MOST_CALLS - calls->budget;
    calls->budget = MOST_CALLS;
    if (!progress.found && exhausted) {
        mismatch_clear(search->mismatch);
        mismatch_at(search->mismatch, search->source,
                    "and what it feeds gave %d answers without agreeing on a format", MOST_CALLS);
    }
    if (!progress.found || calls->failure || !(progress.best_stands || attempt(&progress, &progress.best)))
        return conclude(search, progress.mark, FALSE);
    search->crops = progress.best.cropping == CROP_AT_SOURCE;
    return TRUE;
}

static gboolean keep_source(const Search *search, const Propagation *propagation)
{
    Flow flow = {search->source->present, search->source->settable, TRUE};
    guint mark = search->calls->steps->len;

    search->calls->budget = MOST_CALLS;
    if (search->signal.width && !search->calls->trial)
        port_read_active(search->calls, search->source, &flow.format);
    await_signal(search, &flow.format);
    return conclude(search, mark,
                    (!flow.exact || flow.format.width > 0) && propagate(propagation, search->source, flow));
}

gboolean search_to_mend(Search *search)
{
    return keep_source(search, &(Propagation){search->calls, search->mismatch, .mends = TRUE});
}

gboolean search_as_it_stands(Search *search, const Wish *wish)
{
    g_autoptr(GPtrArray) reach = port_reach(search->source);
    Progress progress = {search, wish, .reach = reach, .desired = wish->size,
                         .mark = search->calls->steps->len};
    Propagation propagation = {search->calls, search->mismatch, .pixel_format = wish->pixel_format,
                               .mends = TRUE, .frozen = TRUE};

    return conclude(search, progress.mark,
                    keep_source(search, &propagation) && !wish->crop.width &&
                        (!wish->bus_code || wish->bus_code == search->source->present.code) &&
                        (!wish->size.width || rate(&progress).distance == 0));
}
