/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include <errno.h>

struct _MgRequest {
    GObject parent;
    GPtrArray *links;      /* of (susub) */
    GPtrArray *side_links; /* of (susu) */
    GPtrArray *routes;     /* of (ss) */
    GHashTable *options;   /* by their names on the bus; one that has its default value is left out */
    gboolean lend;
};

static const char *const on_rival_names[] = {"refuse", "replace", "keep"};

G_DEFINE_FINAL_TYPE(MgRequest, mg_request, G_TYPE_OBJECT)
G_DEFINE_ENUM_TYPE(MgOnRival, mg_on_rival, G_DEFINE_ENUM_VALUE(MG_ON_RIVAL_REFUSE, "refuse"),
                   G_DEFINE_ENUM_VALUE(MG_ON_RIVAL_REPLACE, "replace"),
                   G_DEFINE_ENUM_VALUE(MG_ON_RIVAL_KEEP, "keep"))

static void mg_request_init(MgRequest *self)
{
    self->links = g_ptr_array_new_with_free_func((GDestroyNotify)g_variant_unref);
    self->side_links = g_ptr_array_new_with_free_func((GDestroyNotify)g_variant_unref);
    self->routes = g_ptr_array_new_with_free_func((GDestroyNotify)g_variant_unref);
    self->options = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_variant_unref);
}

static void mg_request_finalize(GObject *object)
{
    MgRequest *self = MG_REQUEST(object);

    g_ptr_array_unref(self->links);
    g_ptr_array_unref(self->side_links);
    g_ptr_array_unref(self->routes);
    g_hash_table_unref(self->options);
    G_OBJECT_CLASS(mg_request_parent_class)->finalize(object);
}

static void mg_request_class_init(MgRequestClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = mg_request_finalize;
}

MgRequest *mg_request_new(void)
{
    return g_object_new(MG_TYPE_REQUEST, NULL);
}

void mg_request_add_route(MgRequest *self, const char *source, const char *sink)
{
    g_return_if_fail(MG_IS_REQUEST(self) && source);

    g_ptr_array_add(self->routes,
                    g_variant_ref_sink(g_variant_new("(@s@s)", call_string(source), call_string(sink))));
}

void mg_request_add_link(MgRequest *self, const char *source, guint32 source_pad, const char *sink,
                         guint32 sink_pad, gboolean enable)
{
    g_return_if_fail(MG_IS_REQUEST(self) && source && sink);

    GVariant *link =
        g_variant_new("(@su@sub)", call_string(source), source_pad, call_string(sink), sink_pad, enable);
    g_ptr_array_add(self->links, g_variant_ref_sink(link));
}

void mg_request_add_side_link(MgRequest *self, const char *source, guint32 source_pad, const char *sink,
                              guint32 sink_pad)
{
    g_return_if_fail(MG_IS_REQUEST(self) && source && sink);

    GVariant *link = g_variant_new("(@su@su)", call_string(source), source_pad, call_string(sink), sink_pad);
    g_ptr_array_add(self->side_links, g_variant_ref_sink(link));
}

static void set_option(MgRequest *self, const char *name, GVariant *value)
{
    g_return_if_fail(MG_IS_REQUEST(self));

    if (value)
        g_hash_table_insert(self->options, (gpointer)name, g_variant_ref_sink(value));
    else
        g_hash_table_remove(self->options, name);
}

void mg_request_set_generation(MgRequest *self, guint64 generation)
{
    set_option(self, "generation", g_variant_new_uint64(generation));
}

void mg_request_set_dry_run(MgRequest *self, gboolean dry_run)
{
    set_option(self, "dry-run", dry_run ? g_variant_new_boolean(TRUE) : NULL);
}

void mg_request_set_reset(MgRequest *self, gboolean reset)
{
    set_option(self, "reset", reset ? g_variant_new_boolean(TRUE) : NULL);
}

void mg_request_set_on_rival(MgRequest *self, MgOnRival on_rival)
{
    g_return_if_fail(on_rival < G_N_ELEMENTS(on_rival_names));

    set_option(self, "on-rival",
               on_rival != MG_ON_RIVAL_REFUSE ? call_string(on_rival_names[on_rival]) : NULL);
}

void mg_request_set_application(MgRequest *self, const char *application)
{
    set_option(self, "application", application ? call_string(application) : NULL);
}

void mg_request_set_reason(MgRequest *self, const char *reason)
{
    set_option(self, "reason", reason ? call_string(reason) : NULL);
}

void mg_request_set_replaces(MgRequest *self, MgLease *lease)
{
    g_return_if_fail(!lease || MG_IS_LEASE(lease));

    set_option(self, "replaces", lease ? g_variant_new_object_path(mg_lease_get_object_path(lease)) : NULL);
}

void mg_request_set_wait_ms(MgRequest *self, guint32 wait_ms)
{
    set_option(self, "wait-ms", wait_ms ? g_variant_new_uint32(wait_ms) : NULL);
}

void mg_request_set_lend(MgRequest *self, gboolean lend)
{
    g_return_if_fail(MG_IS_REQUEST(self));

    self->lend = lend;
}

/* Any key, or the lack of one, makes the request ask for a format. */
static void set_format_key(MgRequest *self, const char *key, GVariant *value)
{
    g_return_if_fail(MG_IS_REQUEST(self));

    GVariantDict format;
    g_variant_dict_init(&format, g_hash_table_lookup(self->options, "format"));
    if (value)
        g_variant_dict_insert_value(&format, key, value);
    else
        g_variant_dict_remove(&format, key);
    set_option(self, "format", g_variant_dict_end(&format));
}

static void set_format_number(MgRequest *self, const char *key, guint32 number)
{
    set_format_key(self, key, number ? g_variant_new_uint32(number) : NULL);
}

void mg_request_set_format(MgRequest *self, guint32 width, guint32 height, guint32 bus_code,
                           guint32 pixel_format)
{
    set_format_number(self, "width", width);
    set_format_number(self, "height", height);
    set_format_number(self, "bus-code", bus_code);
    set_format_number(self, "pixel-format", pixel_format);
}

void mg_request_set_interval(MgRequest *self, guint32 numerator, guint32 denominator)
{
    set_format_key(self, "interval",
                   numerator || denominator ? g_variant_new("(uu)", numerator, denominator) : NULL);
}

void mg_request_set_crop(MgRequest *self, gint32 left, gint32 top, guint32 width, guint32 height)
{
    set_format_key(self, "crop", width || height ? g_variant_new("(iiuu)", left, top, width, height) : NULL);
}

void mg_request_unset_format(MgRequest *self)
{
    set_option(self, "format", NULL);
}

GVariant *request_format(MgRequest *request)
{
    return request ? g_hash_table_lookup(request->options, "format") : NULL;
}

static gpointer share_variant(gconstpointer variant, gpointer unused)
{
    return g_variant_ref((GVariant *)variant);
}

static void copy_option(gpointer name, gpointer value, gpointer copy)
{
    set_option(copy, name, value);
}

MgRequest *request_copy(MgRequest *request)
{
    MgRequest *copy = mg_request_new();

    g_ptr_array_extend(copy->links, request->links, share_variant, NULL);
    g_ptr_array_extend(copy->side_links, request->side_links, share_variant, NULL);
    g_ptr_array_extend(copy->routes, request->routes, share_variant, NULL);
    g_hash_table_foreach(request->options, copy_option, copy);
    copy->lend = request->lend;
    return copy;
}

void request_deduct_wait(MgRequest *request, gint64 waited_ms)
{
    GVariant *wait = g_hash_table_lookup(request->options, "wait-ms");
    gint64 left = wait ? g_variant_get_uint32(wait) - waited_ms : 0;

    mg_request_set_wait_ms(request, (guint32)MAX(left, 0));
}

static GVariant *rows_value(const GPtrArray *rows, const char *type)
{
    return g_variant_new_array(G_VARIANT_TYPE(type), (GVariant **)rows->pdata, rows->len);
}

static void add_option(gpointer name, gpointer value, gpointer builder)
{
    g_variant_builder_add(builder, "{sv}", name, value);
}

static GVariant *options_value(MgRequest *request, DeviceMethod method)
{
    GVariantBuilder builder;

    g_variant_builder_init(&builder, G_VARIANT_TYPE_VARDICT);
    g_hash_table_foreach(request->options, add_option, &builder);
    if (method == METHOD_ACQUIRE && !g_hash_table_contains(request->options, "application"))
        add_option("application", call_string(g_get_prgname() ?: program_invocation_short_name), &builder);
    if (request->side_links->len > 0)
        add_option("links", rows_value(request->side_links, "(susu)"), &builder);
    return g_variant_builder_end(&builder);
}

/* The links as a lease names them, or NULL if one of them is to be disabled. */
static GVariant *leased_links_value(MgRequest *request)
{
    g_auto(GVariantBuilder) builder = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(susu)"));

    for (guint i = 0; i < request->links->len; i++) {
        const char *source, *sink;
        guint32 source_pad, sink_pad;
        gboolean enable;

        g_variant_get(request->links->pdata[i], "(&su&sub)", &source, &source_pad, &sink, &sink_pad, &enable);
        if (!enable)
            return NULL;
        g_variant_builder_add(&builder, "(susu)", source, source_pad, sink, sink_pad);
    }
    return g_variant_builder_end(&builder);
}

static gboolean refuse(GError **error, const char *message)
{
    g_set_error_literal(error, MG_ERROR, MG_ERROR_INVALID_ARGS, message);
    return FALSE;
}

static gboolean request_to_acquire_call(MgRequest *request, Call *call, GError **error)
{
    gboolean routed = request->routes->len > 0;

    if (routed && request->links->len > 0)
        return refuse(error, _("A lease takes either links or routes, not both"));

    GVariant *rows = routed ? rows_value(request->routes, "(ss)") : leased_links_value(request);
    if (!rows)
        return refuse(error, _("A lease lists only links to enable; it disables the others itself"));
    call->method = routed ? "AcquireRoutes" : "Acquire";
    call->arguments = g_variant_new("(**)", rows, options_value(request, METHOD_ACQUIRE));
    call->reply_type = "(o)";
    return TRUE;
}

static gboolean request_to_lend_call(MgRequest *request, Call *call, GError **error)
{
    if (request->links->len > 0 || request->routes->len > 0 || request_format(request))
        return refuse(error, _("A lent device takes no links, routes or format; its holder sets them"));
    call->method = "Lend";
    call->arguments = g_variant_new("(*)", options_value(request, METHOD_ACQUIRE));
    call->reply_type = "(o)";
    return TRUE;
}

gboolean request_to_call(MgRequest *request, DeviceMethod method, Call *call, GError **error)
{
    if (method == METHOD_ACQUIRE)
        return request->lend ? request_to_lend_call(request, call, error)
                             : request_to_acquire_call(request, call, error);

    if (method == METHOD_FIND_ROUTES) {
        if (request->links->len > 0)
            return refuse(error, _("This request takes routes, not links"));
        call->method = "FindRoutes";
        call->arguments = g_variant_new("(*)", rows_value(request->routes, "(ss)"));
        call->reply_type = "(a(susu))";
    } else {
        if (request->routes->len > 0)
            return refuse(error, _("This request takes links, not routes"));
        call->method = "SetupLinks";
        call->arguments =
            g_variant_new("(**)", rows_value(request->links, "(susub)"), options_value(request, method));
        call->reply_type = "(a(ub))";
    }
    return TRUE;
}
