/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "arguments.h"

#include "format-dbus.h"
#include "graph-error.h"
#include "match.h"
#include "names.h"
#include "route.h"
#include "safe-text.h"

#define MOST_LINKS 4096
#define MOST_ROUTES 64
#define LONGEST_STRING 256
#define LONGEST_WAIT_MS 600000

/* sd-bus has checked the signature, so what is left to fail is text that it does not take for UTF-8. */
gboolean arguments_check_read(int result, GError **error)
{
    return result >= 0 ||
           graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "Cannot read the arguments: %s", g_strerror(-result));
}

static gboolean copy_string(const char *from, const char *what, char **text, GError **error)
{
    if (strnlen(from, LONGEST_STRING + 1) > LONGEST_STRING)
        return graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, "%s is longer than %d bytes", what,
                          LONGEST_STRING);
    *text = g_strdup(from);
    return TRUE;
}

gboolean arguments_read_string(sd_bus_message *message, const char *what, char **text, GError **error)
{
    const char *value = "";

    return arguments_check_read(sd_bus_message_read_basic(message, 's', &value), error) &&
           copy_string(value, what, text, error);
}

/* Reads an array of @element with @read_one, which fills in a cleared new last item of @items. */
static gboolean read_array(sd_bus_message *message, const char *element, GArray *items, guint most,
                           const char *what, gboolean (*read_one)(sd_bus_message *, void *, GError **),
                           GError **error)
{
    int result = sd_bus_message_enter_container(message, 'a', element);

    while (result >= 0 && sd_bus_message_at_end(message, FALSE) == 0) {
        if (items->len == most)
            return graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, "A request may have at most %u %s", most,
                              what);
        g_array_set_size(items, items->len + 1);
        if (!arguments_check_read(sd_bus_message_enter_container(message, 'r', NULL), error) ||
            !read_one(message, items->data + (gsize)(items->len - 1) * g_array_get_element_size(items),
                      error))
            return FALSE;
        result = sd_bus_message_exit_container(message);
    }
    return arguments_check_read(result < 0 ? result : sd_bus_message_exit_container(message), error);
}

static gboolean read_entity(sd_bus_message *message, char **name, GError **error)
{
    return arguments_read_string(message, "An entity's name", name, error);
}

static gboolean read_link(sd_bus_message *message, void *item, GError **error)
{
    LinkSpec *spec = item;

    spec->enable = TRUE;
    return read_entity(message, &spec->source, error) &&
           arguments_check_read(sd_bus_message_read_basic(message, 'u', &spec->source_pad), error) &&
           read_entity(message, &spec->sink, error) &&
           arguments_check_read(sd_bus_message_read_basic(message, 'u', &spec->sink_pad), error) &&
           (sd_bus_message_at_end(message, FALSE) > 0 ||
            arguments_check_read(sd_bus_message_read_basic(message, 'b', &spec->enable), error));
}

static gboolean read_route(sd_bus_message *message, void *item, GError **error)
{
    RouteSpec *spec = item;

    return read_entity(message, &spec->source, error) && read_entity(message, &spec->sink, error);
}

static gboolean check_not_empty(const Request *request, const GArray *items, const char *what, GError **error)
{
    return items->len > 0 || request->kind != REQUEST_ACQUIRE ||
           (request->routes && request->routes != items) ||
           graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "A lease needs at least one %s", what);
}

gboolean arguments_read_links(sd_bus_message *message, Request *request, GError **error)
{
    const char *element = request->kind == REQUEST_SETUP ? "(susub)" : "(susu)";

    request->links = link_specs_new();
    return read_array(message, element, request->links, MOST_LINKS, "links", read_link, error) &&
           check_not_empty(request, request->links, "link", error);
}

gboolean arguments_read_routes(sd_bus_message *message, Request *request, GError **error)
{
    request->routes = route_specs_new();
    return read_array(message, "(ss)", request->routes, MOST_ROUTES, "routes", read_route, error) &&
           check_not_empty(request, request->routes, "route", error);
}

typedef union {
    int flag;
    guint32 u32;
    guint64 u64;
    const char *text;
    sd_bus_message *message; /* at the value, if that is a container */
} Value;

static gboolean set_dry_run(Request *request, Value value, GError **error)
{
    request->dry_run = value.flag;
    return TRUE;
}

static gboolean set_reset(Request *request, Value value, GError **error)
{
    request->reset = value.flag;
    return TRUE;
}

static gboolean set_on_rival(Request *request, Value value, GError **error)
{
    static const char *const names[] = {
        [ON_RIVAL_REFUSE] = "refuse", [ON_RIVAL_REPLACE] = "replace", [ON_RIVAL_KEEP] = "keep"};
    g_autofree char *text = NULL;

    if (!copy_string(value.text, "The option on-rival", &text, error))
        return FALSE;
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        if (g_str_equal(value.text, names[i])) {
            request->on_rival = (OnRival)i;
            return TRUE;
        }
    }

    g_autofree char *quoted = text_quote(text);
    return graph_fail(error, GRAPH_ERROR_INVALID_ARGS,
                      "The option on-rival is refuse, replace or keep, not %s", quoted);
}

static gboolean set_generation(Request *request, Value value, GError **error)
{
    request->has_generation = TRUE;
    request->generation = value.u64;
    return TRUE;
}

static gboolean set_application(Request *request, Value value, GError **error)
{
    return copy_string(value.text, "The option application", &request->caller.application, error);
}

static gboolean set_reason(Request *request, Value value, GError **error)
{
    return copy_string(value.text, "The option reason", &request->caller.reason, error);
}

static gboolean set_replaces(Request *request, Value value, GError **error)
{
    /* "/" is how the API says "no lease". */
    if (g_str_equal(value.text, "/") ||
        (path_parse_number(path_below(value.text, LEASES_PATH), G_MAXUINT64, &request->lease) &&
         request->lease))
        return TRUE;
    return graph_fail(error, GRAPH_ERROR_INVALID_ARGS,
                      "The option replaces needs the path of a lease, not %.*s", LONGEST_STRING, value.text);
}

static gboolean set_wait(Request *request, Value value, GError **error)
{
    request->wait_ms = value.u32;
    return value.u32 <= LONGEST_WAIT_MS ||
           graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, "The option wait-ms may be at most %d",
                      LONGEST_WAIT_MS);
}

static gboolean set_format(Request *request, Value value, GError **error)
{
    request->has_wish = TRUE;
    return format_dbus_read_wish(value.message, &request->wish, error);
}

static gboolean set_links(Request *request, Value value, GError **error)
{
    if (!request->routes)
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The option links is for AcquireRoutes alone");
    return arguments_read_links(value.message, request, error);
}

static const struct {
    RequestKind of;
    const char *name;
    const char *type;
    gboolean (*set)(Request *request, Value value, GError **error);
} options[] = {
    {REQUEST_SETUP, "dry-run", "b", set_dry_run},
    {REQUEST_SETUP, "reset", "b", set_reset},
    {REQUEST_SETUP, "on-rival", "s", set_on_rival},
    {REQUEST_SETUP, "generation", "t", set_generation},
    {REQUEST_ACQUIRE, "generation", "t", set_generation},
    {REQUEST_ACQUIRE, "application", "s", set_application},
    {REQUEST_ACQUIRE, "reason", "s", set_reason},
    {REQUEST_ACQUIRE, "replaces", "o", set_replaces},
    {REQUEST_ACQUIRE, "wait-ms", "u", set_wait},
    {REQUEST_ACQUIRE, "format", "a{sv}", set_format},
    {REQUEST_ACQUIRE, "links", "a(susu)", set_links},
};

static gboolean fail_unknown_option(sd_bus_message *message, RequestKind kind, const char *name,
                                    GError **error)
{
    g_autofree char *quoted = text_quote(name);
    g_autoptr(GString) known = g_string_new("");

    for (gsize i = 0; i < G_N_ELEMENTS(options); i++)
        if (options[i].of == kind)
            g_string_append_printf(known, "%s%s", known->len ? ", " : "", options[i].name);
    return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "%s has no option %s; it has %s",
                      sd_bus_message_get_member(message), quoted, known->str);
}

/* @seen has a bit for each row of the table. */
static gboolean read_option(sd_bus_message *message, Request *request, guint *seen, GError **error)
{
    g_autofree char *name = NULL;
    const char *type = "";
    Value value = {0};
    gsize i = 0;

    if (!arguments_read_string(message, "An option's name", &name, error) ||
        !arguments_check_read(sd_bus_message_peek_type(message, NULL, &type), error))
        return FALSE;
    while (i < G_N_ELEMENTS(options) &&
           (options[i].of != request->kind || g_strcmp0(options[i].name, name) != 0))
        i++;
    if (i == G_N_ELEMENTS(options))
        return fail_unknown_option(message, request->kind, name, error);
    if (!g_str_equal(type, options[i].type))
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The option %s has type %s, not %s", name,
                          options[i].type, type);
    if (*seen & 1U << i)
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The option %s is given twice", name);
    *seen |= 1U << i;
    if (type[0] == 'a')
        return arguments_check_read(sd_bus_message_enter_container(message, 'v', type), error) &&
               options[i].set(request, (Value){.message = message}, error) &&
               arguments_check_read(sd_bus_message_exit_container(message), error);
    return arguments_check_read(sd_bus_message_read(message, "v", options[i].type, &value), error) &&
           options[i].set(request, value, error);
}

gboolean arguments_read_options(sd_bus_message *message, Request *request, GError **error)
{
    int result = sd_bus_message_enter_container(message, 'a', "{sv}");
    guint seen = 0;

    while (result >= 0 && (result = sd_bus_message_enter_container(message, 'e', "sv")) > 0) {
        if (!read_option(message, request, &seen, error))
            return FALSE;
        result = sd_bus_message_exit_container(message);
    }
    return arguments_check_read(result, error);
}
