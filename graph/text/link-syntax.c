/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "link-syntax.h"

#include <glib/gi18n-lib.h>

#include "safe-text.h"
#include "scanner.h"

#define KNOWN_FLAGS (MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE | MEDIA_LNK_FL_DYNAMIC)

static gboolean parse_flags(Scanner *scanner, LinkSyntaxMode mode, gboolean *enable)
{
    guint32 flags = 0;

    if (!scanner_take(scanner, "[")) {
        *enable = TRUE;
        return mode == LINK_SYNTAX_ENABLE_ONLY ||
               scanner_fail_expecting(scanner, _("Expected [1] to enable the link or [0] to disable it"));
    }

    scanner_skip_space(scanner);
    const char *place = scanner->at;
    if (!scanner_number(scanner, &flags, _("Expected 1 to enable the link or 0 to disable it")))
        return FALSE;
    if (flags & ~(guint32)KNOWN_FLAGS)
        return scanner_fail_at(scanner, place, _("Unknown link flags; 1 enables the link and 0 disables it"));

    *enable = (flags & MEDIA_LNK_FL_ENABLED) != 0;
    if (!*enable && mode == LINK_SYNTAX_ENABLE_ONLY)
        return scanner_fail_at(scanner, place,
                               _("List only the links to enable; a lease disables the others by itself"));
    return scanner_take(scanner, "]") || scanner_fail_expecting(scanner, _("Expected \"]\" after the flags"));
}

GArray *link_syntax_parse(const char *text, LinkSyntaxMode mode, GError **error)
{
    /* The daemon shows a name's invalid bytes in the same way, so such a name still matches. */
    g_autofree char *valid = text_make_valid(text, strlen(text));
    Scanner scanner = {.text = valid, .at = valid, .error = error};
    g_autoptr(GArray) specs = link_specs_new();

    do {
        g_array_set_size(specs, specs->len + 1);

        LinkSpec *spec = &g_array_index(specs, LinkSpec, specs->len - 1);
        if (!scanner_pad(&scanner, &spec->source, &spec->source_pad) || !scanner_arrow(&scanner) ||
            !scanner_pad(&scanner, &spec->sink, &spec->sink_pad) ||
            !parse_flags(&scanner, mode, &spec->enable))
            return NULL;
        if (!scanner_take(&scanner, ",") && *scanner.at) {
            scanner_fail_expecting(&scanner, _("Expected \",\" before the next link"));
            return NULL;
        }
    } while (!scanner_is_done(&scanner));
    return g_steal_pointer(&specs);
}

static char *write_entity(const Graph *graph, const Entity *entity)
{
    g_autofree char *name = match_name_for(graph, entity);

    if (!g_str_equal(name, entity->name))
        return g_steal_pointer(&name);
    return scanner_reads_back(name) ? text_quote(name) : g_strdup_printf("%u", entity->id);
}

char *link_syntax_write(const Graph *graph, const Link *link)
{
    g_autofree char *source = write_entity(graph, link->source);
    g_autofree char *sink = write_entity(graph, link->sink);

    return g_strdup_printf("%s:%u -> %s:%u", source, link->source_pad->index, sink, link->sink_pad->index);
}
