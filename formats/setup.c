/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A set-up is planned on the drivers' trial state, played to the active state, and validated. So a request
 * that cannot be met writes nothing, and one that is met already does not either. Only if the trial state
 * proves unreliable is the search made again on the active state, with a snapshot to go back to.
 */
#include "setup.h"

#include <errno.h>

#include "graph-error.h"
#include "setup-private.h"
#include "validate.h"

static gboolean set_timings(Setup *setup)
{
    CAMERAS_FOREACH(camera, setup->cameras) {
        const Port *source = camera->search.source;
        struct v4l2_dv_timings timings = camera->signal.timings;

        if (!camera->search.signal.width)
            continue;
        if (!setup_begin_write(setup, source, FALSE))
            return FALSE;
        if (!port_call(&setup->calls, source, VIDIOC_SUBDEV_S_DV_TIMINGS, &timings))
            return !setup->calls.failure &&
                   timings_fail(source, &(Signal){.cause = ERANGE}, &setup->calls.failure);
    }
    return TRUE;
}

static gboolean play(Setup *setup)
{
    setup_lift_budget(setup);
    if (!set_timings(setup))
        return FALSE;
    for (guint i = 0; i < setup->calls.steps->len; i++) {
        const Step *step = &g_array_index(setup->calls.steps, Step, i);
        if (!step_is_done(&setup->calls, step) &&
            !(setup_begin_write(setup, step->port, step->kind == STEP_VIDEO) &&
              step_play(&setup->calls, step)))
            return FALSE;
    }
    return TRUE;
}

static gboolean validate(Setup *setup)
{
    const Holding *holding = setup->job->holding;

    setup_lift_budget(setup);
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
        setup_put_back(setup);
    setup_lift_budget(setup);
    setup->calls.trial = FALSE;
    return setup_begin_write(setup, setup_first_output(setup)->end, FALSE) && set_timings(setup) &&
           setup_plan(setup) && setup_check_exact(setup) && validate(setup);
}

static gboolean set_formats(Setup *setup)
{
    gboolean planned = setup_plan(setup);

    if (setup->calls.failure)
        return FALSE;
    if (setup->busy || !setup->calls.doubtful) {
        if (!planned || !setup_check_exact(setup))
            return FALSE;
        if (play(setup) && validate(setup))
            return TRUE;
    }
    return !setup->calls.failure && search_active_state(setup);
}

static gboolean set_interval(Setup *setup, Camera *camera)
{
    const Output *output = setup_output_of(setup, camera);
    Interval wanted = output ? setup->job->wish.interval : (Interval){0};
    Port *clock = wanted.denominator || camera->rewritten ? setup_clock_of(setup, camera) : NULL;

    if (!clock || (setup->busy && !wanted.denominator) ||
        (setup->own_busy && intervals_agree(wanted, interval_read(&setup->calls, clock))))
        return !setup->calls.failure;
    if (!setup_begin_write(setup, clock, TRUE))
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
    setup_lift_budget(setup);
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

    gboolean done = setup_prepare(&setup) && set_formats(&setup) && set_intervals(&setup);
    GArray *deliveries = done ? read_deliveries(&setup) : NULL;
    if (!done && setup.before)
        setup_put_back(&setup);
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
