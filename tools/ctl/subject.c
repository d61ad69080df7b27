/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "subject.h"

#include "describe.h"
#include "graph-file.h"
#include "match.h"
#include "quirk-files.h"
#include "safe-text.h"

void subject_clear(Subject *subject)
{
    g_clear_pointer(&subject->graph, graph_free);
    g_clear_object(&subject->device);
}

static gboolean read_device(Ctl *ctl, GPtrArray *names, Subject *subject, GError **error)
{
    return ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error) &&
           (subject->device = ctl_choose_device(ctl, names, error)) &&
           (subject->graph = describe_read_formats(subject->device, error));
}

static gboolean is_selected(const Graph *graph, guint position, const char *selector)
{
    const DeviceInfo *info = &graph->info;
    const char *const facts[] = {info->driver, info->model, info->serial, info->bus_info, NULL};
    g_autoptr(GPtrArray) entities = match_entities(graph, selector);
    guint64 number;

    if (g_ascii_string_to_unsigned(selector, 10, 0, G_MAXUINT, &number, NULL))
        return number == position;
    return g_strv_contains(facts, selector) || entities->len > 0;
}

static gboolean read_file(Ctl *ctl, Subject *subject, GError **error)
{
    g_autoptr(GPtrArray) graphs = graph_file_read(ctl->words[0], error);
    g_autoptr(GString) list = g_string_new("");
    guint n_selected = 0, selected = 0;

    if (!graphs) {
        if (status_of(*error) == STATUS_NOT_FOUND)
            status_advise(error, _("To show a device rather than a file, name it with -d."));
        return FALSE;
    }
    for (guint i = 0; i < graphs->len; i++) {
        const Graph *graph = graphs->pdata[i];
        g_autofree char *driver = text_quote(graph->info.driver), *model = text_quote(graph->info.model);
        g_string_append_printf(list, "\n  %u  %s  %s", i, driver, model);
        if (!ctl->selector || is_selected(graph, i, ctl->selector)) {
            selected = i;
            n_selected++;
        }
    }
    if (n_selected != 1) {
        status_fail(error, STATUS_NOT_FOUND, _("Choose one of the file's devices with -d:%s"), list->str);
        return FALSE;
    }
    subject->graph = g_ptr_array_steal_index(graphs, selected);
    return TRUE;
}

gboolean subject_read(Ctl *ctl, GPtrArray *names, Subject *subject, GError **error)
{
    if (g_strv_length(ctl->words) > 1)
        return ctl_fail_usage(ctl, error, _("Unexpected argument \"%s\""), ctl->words[1]);

    /* `show /dev/media0` means the device: its node cannot be read as a file. */
    if (ctl->words[0] && !ctl->selector &&
        (g_str_has_prefix(ctl->words[0], "/dev/media") || g_str_has_prefix(ctl->words[0], "/dev/v4l/")))
        ctl->selector = g_steal_pointer(&ctl->words[0]);
    return ctl->words[0] ? read_file(ctl, subject, error) : read_device(ctl, names, subject, error);
}

static void warn_of_quirks(const char *path, const GError *error, const void *unused)
{
    g_autofree char *shown = text_escape(path);

    output_warn(_("Ignoring the quirk file %s: %s"), shown, error->message);
}

void subject_apply_quirks(Subject *subject)
{
    g_autoptr(Quirks) quirks = quirk_files_load(warn_of_quirks, NULL);

    quirks_apply(quirks, subject->graph);
}
