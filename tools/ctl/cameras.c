/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "safe-text.h"
#include "verbs.h"

static json_object *mode_json(MgMode *mode)
{
    json_object *object = json_object_new_object();
    g_autofree char *pixel_format = mg_pixel_format_to_string(mg_mode_get_pixel_format(mode));
    guint32 numerator, denominator;

    output_json_put_text(object, "sink", mg_mode_get_sink(mode));
    output_json_put_text(object, "pixel_format", pixel_format);
    output_json_put_number(object, "width", mg_mode_get_width(mode));
    output_json_put_number(object, "height", mg_mode_get_height(mode));

    json_object *intervals = output_json_put(object, "intervals", json_object_new_array());
    for (guint i = 0; mg_mode_get_interval(mode, i, &numerator, &denominator); i++) {
        json_object *interval = json_object_new_object();

        output_json_put_number(interval, "numerator", numerator);
        output_json_put_number(interval, "denominator", denominator);
        json_object_array_add(intervals, interval);
    }
    return object;
}

static json_object *camera_json(MgDevice *device, MgCamera *camera)
{
    json_object *object = json_object_new_object();
    GPtrArray *modes = mg_camera_get_modes(camera);

    output_json_put_text(object, "name", mg_camera_get_name(camera));
    output_json_put_number(object, "entity", mg_camera_get_entity_id(camera));
    output_json_put_text(object, "device", mg_device_get_id(device));

    json_object *array = output_json_put(object, "modes", json_object_new_array());
    for (guint i = 0; i < modes->len; i++)
        json_object_array_add(array, mode_json(modes->pdata[i]));
    return object;
}

/* 640x480@30,15 */
static void append_size(GString *text, MgMode *mode)
{
    guint32 numerator, denominator;
    char rate[G_ASCII_DTOSTR_BUF_SIZE];

    g_string_append_printf(text, " %ux%u", mg_mode_get_width(mode), mg_mode_get_height(mode));
    for (guint i = 0; mg_mode_get_interval(mode, i, &numerator, &denominator) && numerator; i++)
        g_string_append_printf(text, "%c%s", i ? ',' : '@',
                               g_ascii_formatd(rate, sizeof(rate), "%.4g", (double)denominator / numerator));
}

typedef struct {
    guint32 pixel_format;
    GString *sizes;
} Row;

static void row_clear(gpointer data)
{
    g_string_free(((Row *)data)->sizes, TRUE);
}

/* For each pixel format that @sink has, in the order of the modes. */
static GArray *collect_rows(GPtrArray *modes, const char *sink)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(Row));

    g_array_set_clear_func(rows, row_clear);
    for (guint i = 0; i < modes->len; i++) {
        MgMode *mode = modes->pdata[i];
        guint at = 0;

        if (!g_str_equal(mg_mode_get_sink(mode), sink))
            continue;
        while (at < rows->len && g_array_index(rows, Row, at).pixel_format != mg_mode_get_pixel_format(mode))
            at++;
        if (at == rows->len)
            g_array_append_vals(rows, &(Row){mg_mode_get_pixel_format(mode), g_string_new("")}, 1);
        append_size(g_array_index(rows, Row, at).sizes, mode);
    }
    return rows;
}

/* Pixel formats with the same sizes share an entry, or an ISP's list would fill the screen. */
static void print_sink(GPtrArray *modes, const char *sink)
{
    g_autoptr(GArray) rows = collect_rows(modes, sink);
    g_autofree char *quoted = text_quote(sink);

    output_print(STYLE_PLAIN, "  -> %s", quoted);
    output_end_line();
    while (rows->len > 0) {
        g_autofree char *sizes = g_strdup(g_array_index(rows, Row, 0).sizes->str);

        output_print(STYLE_PLAIN, "    ");
        for (guint i = 0; i < rows->len;) {
            const Row *row = &g_array_index(rows, Row, i);

            if (!g_str_equal(row->sizes->str, sizes)) {
                i++;
                continue;
            }
            g_autofree char *name = mg_pixel_format_to_string(row->pixel_format);
            output_print(STYLE_ENABLED, " %s", name);
            g_array_remove_index(rows, i);
        }
        output_print(STYLE_PLAIN, ":%s", sizes);
        output_end_line();
    }
}

static void print_camera(MgDevice *device, MgCamera *camera)
{
    GPtrArray *modes = mg_camera_get_modes(camera);
    g_autoptr(GHashTable) printed = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree char *name = text_quote(mg_camera_get_name(camera));

    output_print(STYLE_STRONG, "%s", name);
    output_print(STYLE_FAINT, "  %s  %s", mg_device_get_device_node(device), mg_device_get_id(device));
    output_end_line();
    for (guint i = 0; i < modes->len; i++)
        if (g_hash_table_add(printed, (gpointer)mg_mode_get_sink(modes->pdata[i])))
            print_sink(modes, mg_mode_get_sink(modes->pdata[i]));
    if (modes->len == 0) {
        output_print(STYLE_PLAIN, "  %s", _("It has no modes; \"mediagraphctl run\" says why"));
        output_end_line();
    }
}

gboolean verb_cameras(Ctl *ctl, GError **error)
{
    if (!ctl_parse(ctl, NULL, NULL, error) || !ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error))
        return FALSE;

    g_autoptr(GPtrArray) devices = ctl_list_devices(ctl, error);
    if (!devices)
        return FALSE;

    g_autoptr(json_object) document = output_json_new("mediagraph-cameras");
    json_object *array = output_json_put(document, "cameras", json_object_new_array());
    guint count = 0;
    for (guint i = 0; i < devices->len; i++) {
        MgDevice *device = devices->pdata[i];
        g_autoptr(GError) fault = NULL;
        g_autoptr(GPtrArray) cameras =
            mg_device_list_cameras(device, NULL, devices->len > 1 ? &fault : error);

        /* One broken device does not hide the others' cameras. */
        if (fault)
            output_warn("%s: %s", mg_device_get_device_node(device), fault->message);
        else if (!cameras)
            return FALSE;
        for (guint j = 0; cameras && j < cameras->len; j++, count++) {
            if (ctl->json)
                json_object_array_add(array, camera_json(device, cameras->pdata[j]));
            else
                print_camera(device, cameras->pdata[j]);
        }
    }
    if (ctl->json)
        output_json(document);
    else if (count == 0)
        output_warn(_("There are no cameras"));
    return TRUE;
}
