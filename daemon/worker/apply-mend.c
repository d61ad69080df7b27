/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Mending writes a sink's format, and the driver then resets what follows from it in that entity, which may
 * be a value that was asked for. So the two take turns until neither has anything to do.
 */
#include "apply-mend.h"

#include "apply-write.h"
#include "configure.h"
#include "graph-error.h"
#include "safe-text.h"
#include "snapshot.h"

#define MOST_TURNS 6

static gboolean read_value(Driver *driver, const Setting *setting, PadFormat *value)
{
    g_autoptr(Formats) formats = formats_new();

    if (setting->kind != SETTING_FORMAT && setting->kind != SETTING_VIDEO)
        return FALSE;
    snapshot_read(driver, setting->found, formats);

    const VideoFormat *video = formats_video(formats, setting->found->id);
    const PadFormat *row =
        formats_pad(formats, setting->found->id, setting->value.pad, setting->value.stream);
    if (video || row)
        *value = video ? setting_value_from_video(video) : *row;
    return video || row;
}

/* The parts that @settings give, with the values that those have now. The Settings in it own nothing. */
static GArray *list_fixed(Driver *driver, const Settings *settings)
{
    GArray *fixed = g_array_new(FALSE, FALSE, sizeof(Setting));

    SETTINGS_FOREACH(setting, settings) {
        Setting kept = *setting;

        if (!read_value(driver, setting, &kept.value))
            continue;
        kept.value.has_rectangle &= setting->value.has_rectangle;
        if (!setting->value.format.width)
            kept.value.format = (BusFormat){0};
        if (!setting->value.interval.numerator)
            kept.value.interval = (struct v4l2_fract){0};
        g_array_append_val(fixed, kept);
    }
    return fixed;
}

/* Returns the first that had been overwritten, or NULL. */
static const Setting *restore_fixed(Driver *driver, const Settings *settings, const GArray *fixed)
{
    g_autoptr(Applied) unreported = applied_new();
    const Setting *first = NULL;

    for (guint i = 0; i < fixed->len; i++) {
        const Setting *setting = &g_array_index(fixed, Setting, i);
        PadFormat now;

        if (!read_value(driver, setting, &now) || setting_is_met(setting, &now))
            continue;
        apply_write(driver, settings, setting, unreported, NULL);
        first = first ?: setting;
    }
    return first;
}

static GArray *take_turns(DeviceState *state, Driver *driver, const Settings *settings, const Claim *lease,
                          GError **error)
{
    g_autoptr(GArray) fixed = list_fixed(driver, settings);
    const Setting *misfit = NULL;

    for (guint turn = 0; turn < MOST_TURNS; turn++) {
        g_autoptr(GArray) deliveries = configure_claim(state, lease, &(Wish){0}, NULL, error);

        if (!deliveries || !(misfit = restore_fixed(driver, settings, fixed)))
            return g_steal_pointer(&deliveries);
    }

    g_autofree char *name = text_quote(misfit->found->name);
    graph_fail(error, GRAPH_ERROR_FORMAT_MISMATCH, "What was set on %s:%u does not fit the rest of it", name,
               misfit->value.pad);
    return NULL;
}

void apply_mend(DeviceState *state, Driver *driver, const Settings *settings, const Claim *lease,
                Applied *applied)
{
    g_autoptr(GError) error = NULL;
    GArray *deliveries = take_turns(state, driver, settings, lease, &error);

    if (!deliveries && error->code != GRAPH_ERROR_NOT_SUPPORTED)
        g_ptr_array_add(applied->notes,
                        g_strdup_printf("The pipeline will not stream as it is. %s", error->message));
    deliveries = deliveries ?: configure_read_deliveries(state, lease, NULL);
    if (!deliveries)
        return;

    g_autoptr(Claim) claim = claim_copy(lease);
    g_array_unref(claim->deliveries);
    claim->deliveries = deliveries;
    device_state_replace_claim(state, claim);
}
