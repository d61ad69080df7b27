/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "link-syntax.h"

#include <glib/gi18n-lib.h>

#include "columns.h"
#include "graph-error.h"
#include "safe-text.h"

#define KNOWN_FLAGS (MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE | MEDIA_LNK_FL_DYNAMIC)
#define CONTEXT_BEFORE 60
#define CONTEXT_AFTER 40

typedef struct {
    const char *text; /* valid UTF-8 */
    const char *at;
    LinkSyntaxMode mode;
    GError **error;
} Parser;

static char *printable(const char *start, const char *end)
{
    g_autofree char *part = g_strndup(start, end - start);

    return text_escape(g_strdelimit(part, "\t\r", ' '));
}

static gboolean fail_at(const Parser *parser, const char *place, const char *cause)
{
    const char *start = place, *end = place;

    for (guint i = 0; i < CONTEXT_BEFORE && start > parser->text && start[-1] != '\n'; i++)
        start = g_utf8_prev_char(start);
    for (guint i = 0; i < CONTEXT_AFTER && *end && *end != '\n'; i++)
        end = g_utf8_next_char(end);

    g_autofree char *before = printable(start, place);
    g_autofree char *after = printable(place, end);
    const char *cut_before = start > parser->text && start[-1] != '\n' ? "..." : "";
    const char *cut_after = *end && *end != '\n' ? "..." : "";
    int column = (int)(strlen(cut_before) + columns_of(before));
    return graph_fail(parser->error, GRAPH_ERROR_MALFORMED, "%s\n  %s%s%s%s\n  %*s^", cause, cut_before,
                      before, after, cut_after, column, "");
}

static gboolean is_curly_quote(const char *at)
{
    return *at && g_utf8_strchr("“”„‟‘’‚‛«»″′´", -1, g_utf8_get_char(at));
}

/* The usual ways in which a shell or a web page spoils a link, or NULL if none starts at @at. */
static const char *known_mistake(const char *at)
{
    if (is_curly_quote(at))
        return _("This is a curly quote, as web pages print them; type a straight one (\" or ')");
    if (at[0] == '$' && (at[1] == '{' || at[1] == '(' || at[1] == '_' || g_ascii_isalnum(at[1])))
        return _("The shell did not expand this variable; it expands none between single quotes");
    if (at[0] == '\\' && (at[1] == '"' || at[1] == '\''))
        return _("The shell kept this backslash; between single quotes, a quote needs none");
    return NULL;
}

static gboolean fail_expecting(const Parser *parser, const char *expectation)
{
    const char *mistake = known_mistake(parser->at);

    return fail_at(parser, parser->at, mistake ? mistake : expectation);
}

/* A backslash before a line break counts as space, since single quotes keep it from the shell. */
static void skip_space(Parser *parser)
{
    while (g_unichar_isspace(g_utf8_get_char(parser->at)) || g_str_has_prefix(parser->at, "\\\n") ||
           g_str_has_prefix(parser->at, "\\\r\n"))
        parser->at = g_utf8_next_char(parser->at);
}

static gboolean take(Parser *parser, const char *token)
{
    skip_space(parser);
    if (strncmp(parser->at, token, strlen(token)) != 0)
        return FALSE;
    parser->at += strlen(token);
    return TRUE;
}

static gboolean parse_number(Parser *parser, guint32 *number, const char *expectation)
{
    skip_space(parser);
    if (!g_ascii_isdigit(*parser->at))
        return fail_expecting(parser, expectation);

    char *end;
    guint64 value = g_ascii_strtoull(parser->at, &end, 10);
    if (value > G_MAXUINT32)
        return fail_at(parser, parser->at, _("This number is too large"));
    parser->at = end;
    *number = (guint32)value;
    return TRUE;
}

static gboolean parse_quoted_name(Parser *parser, char **name)
{
    const char *open = parser->at, *end = open + 1;

    for (; *end != *open; end = g_utf8_next_char(end)) {
        if (*end == '\0' || *end == '\n')
            return fail_at(parser, open, _("This quote is not closed"));
        /* A name may hold an apostrophe, so a curly quote is wrong only where it would end the name. */
        if (known_mistake(end) && (*end == '$' || *g_utf8_next_char(end) == ':'))
            return fail_at(parser, end, known_mistake(end));
    }
    if (end == open + 1)
        return fail_at(parser, open, _("This name is empty; is a shell variable unset?"));
    *name = g_strndup(open + 1, end - open - 1);
    parser->at = end + 1;
    return TRUE;
}

static gboolean parse_bare_name(Parser *parser, char **name)
{
    const char *start = parser->at;

    while (!strchr(":,[]\"'\n", *parser->at) && strncmp(parser->at, "->", 2) != 0 &&
           !known_mistake(parser->at))
        parser->at = g_utf8_next_char(parser->at);
    if (parser->at == start)
        return fail_expecting(parser, _("Expected an entity's name or id"));
    *name = g_strchomp(g_strndup(start, parser->at - start));
    return TRUE;
}

static gboolean parse_pad(Parser *parser, char **name, guint32 *index)
{
    skip_space(parser);

    gboolean quoted = *parser->at == '"' || *parser->at == '\'';
    if (!(quoted ? parse_quoted_name(parser, name) : parse_bare_name(parser, name)))
        return FALSE;
    if (!take(parser, ":"))
        return fail_expecting(parser, _("Expected \":\" and a pad number after the entity"));
    return parse_number(parser, index, _("Expected a pad number"));
}

static gboolean parse_arrow(Parser *parser)
{
    if (take(parser, "->"))
        return TRUE;

    const char *place = parser->at;
    if (take(parser, "<-"))
        return fail_at(parser, place, _("The arrow must be \"->\", with the source first"));
    if (take(parser, "-")) {
        skip_space(parser);
        if (*parser->at == '\0')
            return fail_at(parser, place,
                           _("The link stops at \"-\": the shell took the \">\" of an unquoted \"->\" as a "
                             "redirection; put quotes around the whole link"));
    }
    parser->at = place;
    return fail_expecting(parser, _("Expected \"->\" between the two pads"));
}

static gboolean parse_flags(Parser *parser, gboolean *enable)
{
    guint32 flags = 0;

    if (!take(parser, "[")) {
        *enable = TRUE;
        return parser->mode == LINK_SYNTAX_ENABLE_ONLY ||
               fail_expecting(parser, _("Expected [1] to enable the link or [0] to disable it"));
    }

    skip_space(parser);
    const char *place = parser->at;
    if (!parse_number(parser, &flags, _("Expected 1 to enable the link or 0 to disable it")))
        return FALSE;
    if (flags & ~(guint32)KNOWN_FLAGS)
        return fail_at(parser, place, _("Unknown link flags; 1 enables the link and 0 disables it"));

    *enable = (flags & MEDIA_LNK_FL_ENABLED) != 0;
    if (!*enable && parser->mode == LINK_SYNTAX_ENABLE_ONLY)
        return fail_at(parser, place,
                       _("List only the links to enable; a lease disables the others by itself"));
    return take(parser, "]") || fail_expecting(parser, _("Expected \"]\" after the flags"));
}

GArray *link_syntax_parse(const char *text, LinkSyntaxMode mode, GError **error)
{
    /* The daemon shows a name's invalid bytes in the same way, so such a name still matches. */
    g_autofree char *valid = text_make_valid(text, strlen(text));
    Parser parser = {.text = valid, .at = valid, .mode = mode, .error = error};
    g_autoptr(GArray) specs = link_specs_new();

    do {
        g_array_set_size(specs, specs->len + 1);

        LinkSpec *spec = &g_array_index(specs, LinkSpec, specs->len - 1);
        if (!parse_pad(&parser, &spec->source, &spec->source_pad) || !parse_arrow(&parser) ||
            !parse_pad(&parser, &spec->sink, &spec->sink_pad) || !parse_flags(&parser, &spec->enable))
            return NULL;
        if (!take(&parser, ",") && *parser.at) {
            fail_expecting(&parser, _("Expected \",\" before the next link"));
            return NULL;
        }
        skip_space(&parser);
    } while (*parser.at);
    return g_steal_pointer(&specs);
}

static gboolean survives_quoting(const char *name)
{
    g_autofree char *quoted = text_quote(name);
    g_autofree char *parsed = NULL;
    Parser parser = {.text = quoted, .at = quoted};

    return parse_quoted_name(&parser, &parsed) && g_strcmp0(parsed, name) == 0;
}

static char *write_entity(const Graph *graph, const Entity *entity)
{
    g_autofree char *name = match_name_for(graph, entity);

    if (!g_str_equal(name, entity->name))
        return g_steal_pointer(&name);
    return survives_quoting(name) ? text_quote(name) : g_strdup_printf("%u", entity->id);
}

char *link_syntax_write(const Graph *graph, const Link *link)
{
    g_autofree char *source = write_entity(graph, link->source);
    g_autofree char *sink = write_entity(graph, link->sink);

    return g_strdup_printf("%s:%u -> %s:%u", source, link->source_pad->index, sink, link->sink_pad->index);
}
