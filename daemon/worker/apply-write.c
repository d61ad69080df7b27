/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "apply-write.h"

#include "explicit.h"
#include "profile.h"
#include "safe-text.h"
#include "setting-write.h"

void apply_note_step(Applied *applied, Setting step)
{
    step.entity = step.found ? step.found->name : NULL;

    g_autofree char *text = setting_write(&step);
    g_ptr_array_add(applied->done, g_strdup_printf("%s=%s", profile_setting_key(step.kind), text));
}

static void note_adjustment(Applied *applied, const Setting *asked, const PadFormat *taken)
{
    if (setting_is_met(asked, taken))
        return;

    g_autofree char *name = text_quote(asked->found->name);
    g_autofree char *wanted = setting_write_value(asked->kind, &asked->value);
    g_autofree char *given = setting_write_value(asked->kind, taken);
    g_ptr_array_add(applied->notes, g_strdup_printf("The driver gave %s:%u [%s] in place of [%s]", name,
                                                    taken->pad, given, wanted));
}

gboolean apply_write(Driver *driver, const Settings *settings, const Setting *setting, Applied *applied,
                     GError **error)
{
    ExplicitMode mode = settings->is_profile ? EXPLICIT_AS_SAVED : EXPLICIT_AS_TYPED;
    VideoFormat video = video_format_for(&setting->value.format, setting->value.format.code);
    Setting taken = *setting;
    gboolean written;

    if (setting->kind == SETTING_TIMINGS) {
        written = explicit_set_timings(driver, setting->found, &taken.timings, mode, error);
    } else if (setting->kind == SETTING_VIDEO) {
        written = explicit_set_video(driver, setting->found, &video, error);
        taken.value = setting_value_from_video(&video);
    } else {
        written = explicit_set_pad(driver, setting->found->pads[setting->value.pad], &taken.value, mode,
                                   applied->notes, error);
    }
    if (!written)
        return setting_blame(setting, error);
    apply_note_step(applied, taken);
    note_adjustment(applied, setting, &taken.value);
    return TRUE;
}
