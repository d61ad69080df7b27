/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "camera.h"

#include <glib/gi18n-lib.h>

#include "loop-thread.h"

#define LONGEST_WAIT_MS 600000 /* the daemon's limit */

/* All but the thread is touched only on it, or while it is idle. */
struct Camera {
    LoopThread *thread;
    const CameraEvents *events;
    gpointer data;
    MgClient *client;
    Names names;
    Found found;
    MgLease *lease;
};

/* A call's arguments and results, on their way between the threads. */
typedef struct {
    Camera *camera;
    GError **error;
    GCancellable *cancellable;
    const Wish *wish;
    gboolean done;
    MgFormat *format;
    int fd;
} Job;

gboolean camera_error_is_busy(const GError *error)
{
    return g_error_matches(error, MG_ERROR, MG_ERROR_CONFLICT) ||
           g_error_matches(error, MG_ERROR, MG_ERROR_LOCKED) ||
           g_error_matches(error, MG_ERROR, MG_ERROR_BUSY);
}

static void do_look(gpointer data)
{
    Job *job = data;
    Camera *camera = job->camera;

    /* The connection closes when the camera permission is withdrawn, and the user may have given it back. */
    if (camera->client && !mg_client_get_available(camera->client))
        g_clear_object(&camera->client);
    if (!camera->client)
        camera->client = mg_client_new(MG_CLIENT_FLAGS_NONE, NULL, job->error);
    job->done = camera->client && lookup_camera(camera->client, &camera->names, &camera->found, job->error);
}

gboolean camera_look_again(Camera *camera, const Names *names, GError **error)
{
    Job job = {camera, error};

    names_clear(&camera->names);
    names_copy(&camera->names, names);
    loop_thread_call(camera->thread, do_look, &job);
    return job.done;
}

Camera *camera_open(const Names *names, const CameraEvents *events, gpointer data, GError **error)
{
    Camera *camera = g_new(Camera, 1);

    *camera = (Camera){loop_thread_new(), events, data};
    if (!camera_look_again(camera, names, error))
        g_clear_pointer(&camera, camera_close);
    return camera;
}

static void on_release_requested(MgLease *lease, const char *application, Camera *camera)
{
    camera->events->release_requested(application, camera->data);
}

static void on_ended(MgLease *lease, const char *reason, Camera *camera)
{
    camera->events->ended(reason, camera->data);
}

/* Takes @lease, which may be NULL. */
static void set_lease(Camera *camera, MgLease *lease)
{
    if (camera->lease)
        g_signal_handlers_disconnect_by_data(camera->lease, camera);
    g_clear_object(&camera->lease);
    camera->lease = lease;
    if (!lease)
        return;
    g_signal_connect(lease, "release-requested", G_CALLBACK(on_release_requested), camera);
    g_signal_connect(lease, "ended", G_CALLBACK(on_ended), camera);
}

/* It waits for the daemon, so that the camera is free once the element has stopped. */
static void do_release(gpointer data)
{
    Camera *camera = data;

    if (camera->lease)
        mg_lease_release(camera->lease, NULL, NULL);
    set_lease(camera, NULL);
}

void camera_release(Camera *camera)
{
    loop_thread_call(camera->thread, do_release, camera);
}

static void do_close(gpointer data)
{
    Camera *camera = data;

    do_release(camera);
    found_clear(&camera->found);
    g_clear_object(&camera->client);
}

void camera_close(Camera *camera)
{
    loop_thread_call(camera->thread, do_close, camera);
    loop_thread_free(camera->thread);
    names_clear(&camera->names);
    g_free(camera);
}

static void do_update_modes(gpointer data)
{
    Camera *camera = data;
    g_autofree char *device = g_strdup(mg_device_get_id(camera->found.device));
    g_autofree char *source = g_strdup(camera->found.source);

    lookup_camera(camera->client, &(Names){device, source, camera->names.sink}, &camera->found, NULL);
}

void camera_update_modes(Camera *camera)
{
    loop_thread_call(camera->thread, do_update_modes, camera);
}

GPtrArray *camera_modes(Camera *camera)
{
    return g_ptr_array_ref(camera->found.modes);
}

static gboolean acquire(Job *job, MgRequest *request, const char *sink, GError **error)
{
    Camera *camera = job->camera;

    mg_request_add_route(request, camera->found.source, camera->names.sink ?: sink);
    mg_request_set_replaces(request, camera->lease);
    mg_request_set_application(request, g_get_application_name());

    MgLease *lease = mg_device_acquire(camera->found.device, request, job->cancellable, error);
    if (lease)
        set_lease(camera, lease);
    return lease != NULL;
}

static void do_acquire(gpointer data)
{
    Job *job = data;
    g_autoptr(MgRequest) request = mg_request_new();

    job->done = acquire(job, request, NULL, job->error);
}

gboolean camera_acquire(Camera *camera, GError **error)
{
    Job job = {camera, error};

    loop_thread_call(camera->thread, do_acquire, &job);
    return job.done;
}

static gboolean check_exact(MgFormat *format, MgMode *mode, GError **error)
{
    if (!mode || (mg_format_get_width(format) == mg_mode_get_width(mode) &&
                  mg_format_get_height(format) == mg_mode_get_height(mode) &&
                  mg_format_get_pixel_format(format) == mg_mode_get_pixel_format(mode)))
        return TRUE;
    g_set_error(error, MG_ERROR, MG_ERROR_FORMAT_MISMATCH, _("The pipeline gives %ux%u in place of %ux%u"),
                mg_format_get_width(format), mg_format_get_height(format), mg_mode_get_width(mode),
                mg_mode_get_height(mode));
    return FALSE;
}

typedef enum {
    ON_THIS_ROUTE,
    ON_LISTED_ROUTE,
    ON_ANY_ROUTE,
} Way;

/* Sets Job.format if it succeeds. @mode may be NULL. */
static gboolean try_mode(Job *job, MgMode *mode, Way way, guint32 wait_ms, GError **error)
{
    g_autoptr(MgRequest) request = mg_request_new();
    g_autoptr(MgFormat) format = NULL;

    mg_request_set_interval(request, job->wish->seconds, job->wish->frames);
    if (mode)
        mg_request_set_format(request, mg_mode_get_width(mode), mg_mode_get_height(mode), 0,
                              mg_mode_get_pixel_format(mode));
    mg_request_set_wait_ms(request, wait_ms);
    if (way == ON_THIS_ROUTE)
        format = mg_lease_configure(job->camera->lease, request, job->cancellable, error);
    else if (acquire(job, request, mode && way == ON_LISTED_ROUTE ? mg_mode_get_sink(mode) : NULL, error))
        format = mg_lease_get_format(job->camera->lease)
                     ?: mg_lease_configure(job->camera->lease, request, job->cancellable, error);
    if (format && check_exact(format, mode, error))
        job->format = g_steal_pointer(&format);
    return job->format != NULL;
}

typedef struct {
    MgMode *mode;
    Way way;
    GError *error;
} Failure;

static gboolean may_work_elsewhere(const GError *error)
{
    return camera_error_is_busy(error) || g_error_matches(error, MG_ERROR, MG_ERROR_FORMAT_MISMATCH) ||
           g_error_matches(error, MG_ERROR, MG_ERROR_NO_ROUTE);
}

/* On failure @failure is the attempt to report: one that waiting can cure, if there is any. */
static gboolean try_every_way(Job *job, Failure *failure)
{
    const GPtrArray *modes = job->wish->modes;

    for (Way way = job->camera->lease ? ON_THIS_ROUTE : ON_LISTED_ROUTE; way <= ON_ANY_ROUTE; way++) {
        for (guint i = 0; i < MAX(modes->len, 1); i++) {
            Failure attempt = {i < modes->len ? modes->pdata[i] : NULL, way};

            if (try_mode(job, attempt.mode, way, 0, &attempt.error))
                return TRUE;

            gboolean final = !may_work_elsewhere(attempt.error);
            if (final || camera_error_is_busy(attempt.error) || !camera_error_is_busy(failure->error)) {
                g_clear_error(&failure->error);
                *failure = attempt;
            } else {
                g_error_free(attempt.error);
            }
            if (final)
                return FALSE;
        }
    }
    return FALSE;
}

static void do_configure(gpointer data)
{
    Job *job = data;
    Failure failure = {0};
    gint64 start = g_get_monotonic_time(), left = job->wish->wait_ms;

    try_every_way(job, &failure);
    while (!job->format && left > 0 && camera_error_is_busy(failure.error)) {
        gint64 turn = MIN(left, LONGEST_WAIT_MS), before = left;

        g_clear_error(&failure.error);
        try_mode(job, failure.mode, MAX(failure.way, ON_LISTED_ROUTE), (guint32)turn, &failure.error);
        left = job->wish->wait_ms - (g_get_monotonic_time() - start) / 1000;

        /* A refusal that comes early is one that no queueing can cure. */
        if (turn < LONGEST_WAIT_MS || before - left < turn / 2)
            break;
    }
    if (job->format)
        g_clear_error(&failure.error);
    else
        g_propagate_error(job->error, failure.error);
}

MgFormat *camera_configure(Camera *camera, const Wish *wish, GCancellable *cancellable, GError **error)
{
    Job job = {camera, error, cancellable, wish};

    loop_thread_call(camera->thread, do_configure, &job);
    return job.format;
}

static void do_open_capture(gpointer data)
{
    Job *job = data;

    job->fd = mg_lease_open_capture(job->camera->lease, job->cancellable, job->error);
}

int camera_open_capture(Camera *camera, GCancellable *cancellable, GError **error)
{
    Job job = {camera, error, cancellable};

    loop_thread_call(camera->thread, do_open_capture, &job);
    return job.fd;
}
