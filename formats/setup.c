/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A set-up is planned on the drivers' trial state, played to the active state, and validated. So a request
 * that cannot be met writes nothing, and one that is met already does not either. Only if the trial state
 * proves unreliable is the search made again on the active state, with a snapshot to go back to.
 */
#include "setup.h"

#include <errno.h>

#include "borrowing.h"
#include "camera.h"
#include "edid.h"
#include "graph-error.h"
#include "safe-text.h"
#include "snapshot.h"
#include "validate.h"
#include "video-node.h"

typedef struct {
    const SetupJob *job;
    Ports *ports;
    Calls calls;
    Mismatch mismatch;
    GArray *cameras;
    const Entity *busy; /* a node of the pipeline with buffers, which freezes all of it */
    const Entity *own_busy;
    Formats *before; /* NULL until the first write */
    gboolean free_branch_failed;
} Setup;

/* Outside a search, every loop is bounded by the number of ports. */
static void lift_budget(Setup *setup)
{
    setup->calls.budget = G_MAXUINT;
}

static const Output *output_of(const Setup *setup, const Camera *camera)
{
    for (guint i = 0; i < setup->ports->outputs->len; i++) {
        const Output *output = &g_array_index(setup->ports->outputs, Output, i);
        if (output->end && port_source(output->end) == camera->search.source)
            return output;
    }
    return NULL;
}

static Port *clock_of(const Setup *setup, const Camera *camera)
{
    const Output *output = output_of(setup, camera);

    return camera_find_clock(camera, output ? output->end : NULL);
}

static void append_standing(Setup *setup, GString *text)
{
    Delivery standing = output_read(&setup->calls, &g_array_index(setup->ports->outputs, Output, 0));
    Port *end = g_array_index(setup->ports->outputs, Output, 0).end;
    const Port *feeder = end ? port_feeder(end) : NULL;

    /* The node itself can still be set, to whatever holds the data on its link. */
    if (!setup->own_busy && feeder && feeder->settable && port_is_video(end)) {
        g_autoptr(GArray) choices =
            video_node_list_choices(&setup->calls, end, &(Flow){feeder->present, TRUE});
        standing.video = (VideoFormat){.pixel_format = choices->len > 0 ? codes_at(choices, 0) : 0,
                                       .width = feeder->present.width,
                                       .height = feeder->present.height};
    }

    g_autofree char *format = video_format_describe(&standing.video);
    if (standing.video.pixel_format)
        g_string_append_printf(text, "; until it stops, only %s can be had", format);
}

static gboolean fail_busy(Setup *setup, const Port *port)
{
    const Holding *holding = setup->job->holding;
    const Entity *node = setup->own_busy ?: setup->busy;
    g_autofree char *name = text_quote(port_entity(port)->name);
    g_autofree char *node_name = text_quote(node->name);
    g_autofree char *holder = holding->tenure(node->pads[0], 0, holding->data) == TENURE_OTHER
                                  ? holding->describe_holder(node->pads[0], 0, holding->data)
                                  : g_strdup("a program");
    g_autoptr(GString) text = g_string_new("");

    g_clear_error(&setup->calls.failure);
    lift_budget(setup);
    g_string_printf(text, "Cannot set the format of %s: %s has buffers on %s", name, holder, node_name);
    append_standing(setup, text);
    g_clear_error(&setup->calls.failure);
    return graph_fail(&setup->calls.failure, GRAPH_ERROR_BUSY, "%s", text->str);
}

static gboolean is_writable(const Setup *setup, guint32 entity, guint32 pad, guint32 stream)
{
    const Holding *holding = setup->job->holding;

    return holding->tenure(graph_entity(holding->graph, entity)->pads[pad], stream, holding->data) !=
           TENURE_OTHER;
}

static void take_snapshot(Setup *setup)
{
    Formats *before = setup->before = formats_new();

    for (guint i = 0; i < setup->ports->stages->len; i++) {
        const Stage *stage = setup->ports->stages->pdata[i];
        if (stage->role == ROLE_SUBDEV ||
            (stage->role == ROLE_VIDEO && is_writable(setup, stage->entity->id, 0, 0)))
            snapshot_read(setup->job->driver, stage->entity, before);
    }
    for (guint i = before->pads->len; i-- > 0;) {
        const PadFormat *row = &g_array_index(before->pads, PadFormat, i);
        if (!is_writable(setup, row->entity, row->pad, row->stream))
            g_array_remove_index(before->pads, i);
    }
    CAMERAS_FOREACH(camera, setup->cameras) {
        if (camera->signal.state == SIGNAL_NEW)
            snapshot_read_timings(setup->job->driver, port_entity(camera->search.source), before);
        camera_remember(camera, setup->job->origins, FALSE);
    }
    if (setup->job->announce)
        setup->job->announce(before, setup->job->data);
}

/* While another lease streams, the lease's own node and its sensor's pace are still its own affair. */
static gboolean begin_write(Setup *setup, const Port *port, gboolean is_private)
{
    if (setup->own_busy || (setup->busy && !is_private))
        return fail_busy(setup, port);
    if (!setup->before)
        take_snapshot(setup);
    return TRUE;
}

static void put_back(Setup *setup)
{
    GError *failure = g_steal_pointer(&setup->calls.failure);

    lift_budget(setup);
    for (guint i = 0; i < setup->ports->stages->len; i++)
        snapshot_restore(setup->job->driver, ((Stage *)setup->ports->stages->pdata[i])->entity,
                         setup->before);
    CAMERAS_FOREACH(camera, setup->cameras) {
        if (camera->head)
            pace_restore(&setup->calls, camera->head, &camera->pace);
        camera->search.crops = camera->cropped;
        g_clear_error(&setup->calls.failure);
    }
    setup->calls.failure = failure;
}

static gboolean find_signal(Setup *setup, Camera *camera)
{
    const Port *source = camera->search.source;

    if (camera->signal.state == SIGNAL_NOT_A_BRIDGE || source->tenure != TENURE_OWN)
        return TRUE;
    if (!setup->busy && edid_offer(setup->job->driver, port_entity(source)))
        camera->signal = timings_await(&setup->calls, source);
    if (camera->signal.state == SIGNAL_ABSENT)
        return timings_fail(source, &camera->signal, &setup->calls.failure);
    if (camera->signal.state == SIGNAL_NEW)
        camera->search.signal = timings_size(&camera->signal.timings);
    return TRUE;
}

static gboolean check_clock(Setup *setup, const Camera *camera)
{
    g_autofree char *name = text_quote(port_entity(camera->search.source)->name);

    return !setup->job->wish.interval.denominator || !output_of(setup, camera) || clock_of(setup, camera) ||
           setup->calls.failure ||
           graph_fail(&setup->calls.failure, GRAPH_ERROR_NOT_SUPPORTED,
                      "%s has neither a frame interval nor blanking to set", name);
}

static gboolean prepare(Setup *setup)
{
    const Output *first = &g_array_index(setup->ports->outputs, Output, 0);

    if (!first->end)
        return graph_fail(&setup->calls.failure, GRAPH_ERROR_NOT_SUPPORTED,
                          "Neither a source nor a capture node of the lease takes a format");
    if (!borrowing_check(setup->job->holding, setup->job->driver, &setup->calls.failure))
        return FALSE;
    setup->busy = ports_find_busy_node(&setup->calls, setup->ports, FALSE);
    setup->own_busy = setup->busy ? ports_find_busy_node(&setup->calls, setup->ports, TRUE) : NULL;
    CAMERAS_FOREACH(camera, setup->cameras) {
        camera_observe(camera, setup->job->origins);
        if (setup->calls.failure || !find_signal(setup, camera) || !check_clock(setup, camera))
            return FALSE;
        if ((setup->job->keeps_size || setup->ports->shared) && camera->search.source->present.width) {
            camera->search.home.width = camera->search.source->present.width;
            camera->search.home.height = camera->search.source->present.height;
        }
    }
    return !setup->calls.failure;
}

static gboolean rewrite(Camera *camera, const Wish *wish)
{
    return camera->rewritten = search_for_wish(&camera->search, wish);
}

/* If the source's own format cannot get through, frames matter more. */
static gboolean mend(Camera *camera)
{
    return search_to_mend(&camera->search) || rewrite(camera, &(Wish){0});
}

static gboolean plan_own(Setup *setup, Camera *camera)
{
    const Wish *wish = &setup->job->wish;

    if (setup->busy && search_as_it_stands(&camera->search, wish))
        return TRUE;
    mismatch_clear(&setup->mismatch);
    return wish_is_empty(wish) ? mend(camera) : rewrite(camera, wish);
}

/* Once a stream has started, nobody can change the other cameras on its link, so they are made like this one.
 */
static gboolean plan_free(Setup *setup, Camera *camera, gboolean own_changed)
{
    const Port *end = g_array_index(setup->ports->outputs, Output, 0).end;
    Wish alike = {{end->video.width, end->video.height}, end->video.pixel_format};

    if (!own_changed || setup->ports->shared || setup->busy || !size_is_sane(alike.size))
        return mend(camera);
    return rewrite(camera, &alike) || rewrite(camera, &(Wish){alike.size}) || mend(camera);
}

static gboolean check_exact(Setup *setup)
{
    const SetupJob *job = setup->job;
    const Port *end = g_array_index(setup->ports->outputs, Output, 0).end;

    if (!job->rounded || !job->wish.size.width || !end->is_capture ||
        size_equal(job->wish.size, (Size){end->video.width, end->video.height}))
        return TRUE;
    *job->rounded = TRUE;
    return graph_fail(&setup->calls.failure, GRAPH_ERROR_FORMAT_MISMATCH, "The nearest size is %ux%u",
                      end->video.width, end->video.height);
}

static gboolean plan(Setup *setup)
{
    gboolean own_changed = !wish_is_empty(&setup->job->wish);

    g_array_set_size(setup->calls.steps, 0);
    CAMERAS_FOREACH(camera, setup->cameras) {
        gboolean is_own = camera->search.source->tenure == TENURE_OWN;

        mismatch_clear(&setup->mismatch);
        camera->rewritten = FALSE;
        camera->search.crops = camera->cropped;
        if (camera_sends_metadata(camera) ? search_to_mend(&camera->search)
            : is_own                      ? plan_own(setup, camera)
                                          : plan_free(setup, camera, own_changed)) {
            own_changed |= is_own && setup->calls.steps->len > 0;
            continue;
        }
        if (setup->busy && g_error_matches(setup->calls.failure, GRAPH_ERROR, GRAPH_ERROR_BUSY))
            fail_busy(setup, camera->search.source);
        setup->free_branch_failed = !is_own;
        return FALSE;
    }
    return TRUE;
}

static gboolean set_timings(Setup *setup)
{
    CAMERAS_FOREACH(camera, setup->cameras) {
        const Port *source = camera->search.source;
        struct v4l2_dv_timings timings = camera->signal.timings;

        if (!camera->search.signal.width)
            continue;
        if (!begin_write(setup, source, FALSE))
            return FALSE;
        if (!port_call(&setup->calls, source, VIDIOC_SUBDEV_S_DV_TIMINGS, &timings))
            return !setup->calls.failure &&
                   timings_fail(source, &(Signal){.cause = ERANGE}, &setup->calls.failure);
    }
    return TRUE;
}

static gboolean play(Setup *setup)
{
    lift_budget(setup);
    if (!set_timings(setup))
        return FALSE;
    for (guint i = 0; i < setup->calls.steps->len; i++) {
        const Step *step = &g_array_index(setup->calls.steps, Step, i);
        if (!step_is_done(&setup->calls, step) &&
            !(begin_write(setup, step->port, step->kind == STEP_VIDEO) && step_play(&setup->calls, step)))
            return FALSE;
    }
    return TRUE;
}

static gboolean validate(Setup *setup)
{
    const Holding *holding = setup->job->holding;

    lift_budget(setup);
    mismatch_clear(&setup->mismatch);

    const Port *bad = validate_ports(&setup->calls, setup->ports, &setup->mismatch);
    if (bad && bad->tenure == TENURE_OTHER && !setup->calls.failure) {
        g_autofree char *holder = holding->describe_holder(bad->pad, bad->stream, holding->data);
        graph_fail(&setup->calls.failure, GRAPH_ERROR_BUSY,
                   "Nothing on this link can start until %s has set its formats. %s", holder,
                   setup->mismatch.message);
    }
    return !bad && !setup->calls.failure;
}

static gboolean search_active_state(Setup *setup)
{
    if (setup->before)
        put_back(setup);
    lift_budget(setup);
    setup->calls.trial = FALSE;
    return begin_write(setup, g_array_index(setup->ports->outputs, Output, 0).end, FALSE) &&
           set_timings(setup) && plan(setup) && check_exact(setup) && validate(setup);
}

static gboolean set_formats(Setup *setup)
{
    gboolean planned = plan(setup);

    if (setup->calls.failure)
        return FALSE;
    if (setup->busy || !setup->calls.doubtful) {
        if (!planned || !check_exact(setup))
            return FALSE;
        if (play(setup) && validate(setup))
            return TRUE;
    }
    return !setup->calls.failure && search_active_state(setup);
}

static gboolean set_interval(Setup *setup, Camera *camera)
{
    const Output *output = output_of(setup, camera);
    Interval wanted = output ? setup->job->wish.interval : (Interval){0};
    Port *clock = wanted.denominator || camera->rewritten ? clock_of(setup, camera) : NULL;

    if (!clock || (setup->busy && !wanted.denominator) ||
        (setup->own_busy && intervals_agree(wanted, interval_read(&setup->calls, clock))))
        return !setup->calls.failure;
    if (!begin_write(setup, clock, TRUE))
        return FALSE;
    camera->interval = interval_write(&setup->calls, clock, wanted,
                                      clock == camera->head ? camera->home_interval : (Interval){0});
    return !setup->calls.failure;
}

static gboolean set_intervals(Setup *setup)
{
    CAMERAS_FOREACH(camera, setup->cameras)
        if (!set_interval(setup, camera))
            return FALSE;
    return TRUE;
}

/* A sensor that crops by itself sends only the part that was asked for. */
static void complete_delivery(const Setup *setup, const Camera *camera, Port *end, Delivery *delivery)
{
    Port *clock = camera->interval.denominator ? NULL : camera_find_clock(camera, end);

    delivery->interval = clock ? interval_read(camera->search.calls, clock) : camera->interval;
    if (camera->search.crops && camera->rewritten) {
        delivery->crop.left += setup->job->wish.crop.left;
        delivery->crop.top += setup->job->wish.crop.top;
    }
}

static GArray *read_deliveries(Setup *setup)
{
    GArray *deliveries = g_array_new(FALSE, FALSE, sizeof(Delivery));

    for (guint i = 0; i < setup->ports->outputs->len; i++) {
        const Output *output = &g_array_index(setup->ports->outputs, Output, i);
        Delivery delivery = output_read(&setup->calls, output);

        CAMERAS_FOREACH(camera, setup->cameras)
            if (output->end && port_source(output->end) == camera->search.source)
                complete_delivery(setup, camera, output->end, &delivery);
        g_array_append_val(deliveries, delivery);
    }
    return deliveries;
}

static gboolean setup_init(Setup *setup, const SetupJob *job, GError **error)
{
    *setup = (Setup){job, ports_new(job->holding, job->driver, error), {job->driver, .trial = TRUE}};
    if (!setup->ports)
        return FALSE;
    setup->calls.steps = g_array_new(FALSE, FALSE, sizeof(Step));
    setup->cameras = cameras_find(setup->ports, &setup->calls, &setup->mismatch);
    lift_budget(setup);
    return TRUE;
}

static void setup_clear(Setup *setup)
{
    g_clear_pointer(&setup->ports, ports_free);
    g_clear_pointer(&setup->calls.steps, g_array_unref);
    g_clear_pointer(&setup->cameras, g_array_unref);
    g_clear_pointer(&setup->before, formats_free);
    g_clear_error(&setup->calls.failure);
    mismatch_clear(&setup->mismatch);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Setup, setup_clear)

GArray *formats_set_up(const SetupJob *job, GError **error)
{
    g_auto(Setup) setup = {0};
    SetupJob even = *job;

    /* An odd corner would shift the Bayer pattern, or swap the chroma pairs. */
    even.wish.crop.left &= ~1;
    even.wish.crop.top &= ~1;
    if (!setup_init(&setup, &even, error))
        return NULL;

    gboolean done = prepare(&setup) && set_formats(&setup) && set_intervals(&setup);
    GArray *deliveries = done ? read_deliveries(&setup) : NULL;
    if (!done && setup.before)
        put_back(&setup);
    if (!done && setup.calls.failure)
        g_propagate_error(error, g_steal_pointer(&setup.calls.failure));
    else if (!done)
        graph_fail(error, setup.free_branch_failed ? GRAPH_ERROR_FAILED : GRAPH_ERROR_FORMAT_MISMATCH, "%s",
                   setup.mismatch.message ?: "No format suits the whole pipeline");
    g_clear_error(&setup.calls.failure);
    CAMERAS_FOREACH(camera, setup.cameras)
        if (setup.before)
            camera_remember(camera, job->origins, TRUE);
    return deliveries;
}

GArray *formats_read_deliveries(const Holding *holding, Driver *driver, GError **error)
{
    g_auto(Setup) setup = {0};
    SetupJob job = {holding, driver};

    return setup_init(&setup, &job, error) ? read_deliveries(&setup) : NULL;
}

void formats_expect_writes(const Holding *holding, Driver *driver, GArray *origins)
{
    g_auto(Setup) setup = {0};
    SetupJob job = {holding, driver};

    if (!setup_init(&setup, &job, NULL))
        return;
    CAMERAS_FOREACH(camera, setup.cameras) {
        camera_observe(camera, origins);
        camera_remember(camera, origins, FALSE);
    }
}
