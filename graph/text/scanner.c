/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scanner.h"

#include <glib/gi18n-lib.h>

#include "columns.h"
#include "graph-error.h"
#include "safe-text.h"

#define CONTEXT_BEFORE 60
#define CONTEXT_AFTER 40

static char *printable(const char *start, const char *end)
{
    g_autofree char *part = g_strndup(start, end - start);

    return text_escape(g_strdelimit(part, "\t\r", ' '));
}

gboolean scanner_fail_at(const Scanner *scanner, const char *place, const char *cause)
{
    const char *start = place, *end = place;

    for (guint i = 0; i < CONTEXT_BEFORE && start > scanner->text && start[-1] != '\n'; i++)
        start = g_utf8_prev_char(start);
    for (guint i = 0; i < CONTEXT_AFTER && *end && *end != '\n'; i++)
        end = g_utf8_next_char(end);

    g_autofree char *before = printable(start, place);
    g_autofree char *after = printable(place, end);
    const char *cut_before = start > scanner->text && start[-1] != '\n' ? "..." : "";
    const char *cut_after = *end && *end != '\n' ? "..." : "";
    int column = (int)(strlen(cut_before) + columns_of(before));
    return graph_fail(scanner->error, GRAPH_ERROR_MALFORMED, "%s\n  %s%s%s%s\n  %*s^", cause, cut_before,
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

gboolean scanner_fail_expecting(const Scanner *scanner, const char *expectation)
{
    const char *mistake = known_mistake(scanner->at);

    return scanner_fail_at(scanner, scanner->at, mistake ? mistake : expectation);
}

/* A backslash before a line break counts as space, since single quotes keep it from the shell. */
void scanner_skip_space(Scanner *scanner)
{
    while (g_unichar_isspace(g_utf8_get_char(scanner->at)) || g_str_has_prefix(scanner->at, "\\\n") ||
           g_str_has_prefix(scanner->at, "\\\r\n"))
        scanner->at = g_utf8_next_char(scanner->at);
}

gboolean scanner_take(Scanner *scanner, const char *token)
{
    scanner_skip_space(scanner);
    if (strncmp(scanner->at, token, strlen(token)) != 0)
        return FALSE;
    scanner->at += strlen(token);
    return TRUE;
}

gboolean scanner_number(Scanner *scanner, guint32 *number, const char *expectation)
{
    scanner_skip_space(scanner);
    if (!g_ascii_isdigit(*scanner->at))
        return scanner_fail_expecting(scanner, expectation);

    char *end;
    guint64 value = g_ascii_strtoull(scanner->at, &end, 10);
    if (value > G_MAXUINT32)
        return scanner_fail_at(scanner, scanner->at, _("This number is too large"));
    scanner->at = end;
    *number = (guint32)value;
    return TRUE;
}

static gboolean parse_quoted_name(Scanner *scanner, char **name)
{
    const char *open = scanner->at, *end = open + 1;

    for (; *end != *open; end = g_utf8_next_char(end)) {
        if (*end == '\0' || *end == '\n')
            return scanner_fail_at(scanner, open, _("This quote is not closed"));
        /* A name may hold an apostrophe, so a curly quote is wrong only where it would end the name. */
        if (known_mistake(end) && (*end == '$' || strchr(":[", *g_utf8_next_char(end) ?: ' ')))
            return scanner_fail_at(scanner, end, known_mistake(end));
    }
    if (end == open + 1)
        return scanner_fail_at(scanner, open, _("This name is empty; is a shell variable unset?"));
    *name = g_strndup(open + 1, end - open - 1);
    scanner->at = end + 1;
    return TRUE;
}

static gboolean parse_bare_name(Scanner *scanner, char **name)
{
    const char *start = scanner->at;

    while (!strchr(":,[]\"'\n", *scanner->at) && strncmp(scanner->at, "->", 2) != 0 &&
           !known_mistake(scanner->at))
        scanner->at = g_utf8_next_char(scanner->at);
    if (scanner->at == start)
        return scanner_fail_expecting(scanner, _("Expected an entity's name or id"));
    *name = g_strchomp(g_strndup(start, scanner->at - start));
    return TRUE;
}

gboolean scanner_entity(Scanner *scanner, char **name)
{
    scanner_skip_space(scanner);

    gboolean quoted = *scanner->at == '"' || *scanner->at == '\'';
    return quoted ? parse_quoted_name(scanner, name) : parse_bare_name(scanner, name);
}

gboolean scanner_pad(Scanner *scanner, char **name, guint32 *index)
{
    if (!scanner_entity(scanner, name))
        return FALSE;
    if (!scanner_take(scanner, ":"))
        return scanner_fail_expecting(scanner, _("Expected \":\" and a pad number after the entity"));
    return scanner_number(scanner, index, _("Expected a pad number"));
}

gboolean scanner_arrow(Scanner *scanner)
{
    if (scanner_take(scanner, "->"))
        return TRUE;

    const char *place = scanner->at;
    if (scanner_take(scanner, "<-"))
        return scanner_fail_at(scanner, place, _("The arrow must be \"->\", with the source first"));
    if (scanner_take(scanner, "-")) {
        scanner_skip_space(scanner);
        if (*scanner->at == '\0')
            return scanner_fail_at(
                scanner, place,
                _("The link stops at \"-\": the shell took the \">\" of an unquoted \"->\" as a "
                  "redirection; put quotes around the whole link"));
    }
    scanner->at = place;
    return scanner_fail_expecting(scanner, _("Expected \"->\" between the two pads"));
}

gboolean scanner_expect(Scanner *scanner, const char *token, const char *expectation)
{
    return scanner_take(scanner, token) || scanner_fail_expecting(scanner, expectation);
}

gboolean scanner_is_done(Scanner *scanner)
{
    scanner_skip_space(scanner);
    return *scanner->at == '\0';
}

gboolean scanner_reads_back(const char *name)
{
    g_autofree char *quoted = text_quote(name);
    g_autofree char *parsed = NULL;
    Scanner scanner = {.text = quoted, .at = quoted};

    return parse_quoted_name(&scanner, &parsed) && g_strcmp0(parsed, name) == 0;
}
