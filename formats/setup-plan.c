/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decides what each camera of a pipeline is to be asked for. */
#include "borrowing.h"
#include "edid.h"
#include "graph-error.h"
#include "safe-text.h"
#include "setup-private.h"
#include "validate.h"

const Output *setup_output_of(const Setup *setup, const Camera *camera)
{
    for (guint i = 0; i < setup->ports->outputs->len; i++) {
        const Output *output = &g_array_index(setup->ports->outputs, Output, i);
        if (output->end && port_source(output->end) == camera->search.source)
            return output;
    }
    return NULL;
}

Port *setup_clock_of(const Setup *setup, const Camera *camera)
{
    const Output *output = setup_output_of(setup, camera);

    return camera_find_clock(camera, output ? output->end : NULL);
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

    return !setup->job->wish.interval.denominator || !setup_output_of(setup, camera) ||
           setup_clock_of(setup, camera) || setup->calls.failure ||
           graph_fail(&setup->calls.failure, GRAPH_ERROR_NOT_SUPPORTED,
                      "%s has neither a frame interval nor blanking to set", name);
}

gboolean setup_prepare(Setup *setup)
{
    const Output *first = setup_first_output(setup);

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
    const Port *end = setup_first_output(setup)->end;
    Wish alike = {{end->video.width, end->video.height}, end->video.pixel_format};

    if (!own_changed || setup->ports->shared || setup->busy || !size_is_sane(alike.size))
        return mend(camera);
    return rewrite(camera, &alike) || rewrite(camera, &(Wish){alike.size}) || mend(camera);
}

gboolean setup_check_exact(Setup *setup)
{
    const SetupJob *job = setup->job;
    const Port *end = setup_first_output(setup)->end;

    if (!job->rounded || !job->wish.size.width || !end->is_capture ||
        size_equal(job->wish.size, (Size){end->video.width, end->video.height}))
        return TRUE;
    *job->rounded = TRUE;
    return graph_fail(&setup->calls.failure, GRAPH_ERROR_FORMAT_MISMATCH, "The nearest size is %ux%u",
                      end->video.width, end->video.height);
}

gboolean setup_plan(Setup *setup)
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
            setup_fail_busy(setup, camera->search.source);
        setup->free_branch_failed = !is_own;
        return FALSE;
    }
    return TRUE;
}
