/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Graphs in mail that was saved as quoted-printable. */
#include "reading.h"

#define HEADER "Subject: EPIPE\nContent-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: "
#define ODD_NAME "caméra=2D=x"

/* Breaks lines at @width, and escapes the characters of @also as well as those that must be. */
static char *encode(const char *text, guint width, const char *also, const char *line_end)
{
    GString *mail = g_string_new(NULL);
    guint column = 0;

    for (const char *p = text; *p; p++) {
        gboolean escapes = (guchar)*p > 126 || *p == '=' || strchr(also, *p) || (*p == ' ' && p[1] == '\n');
        if (*p == '\n' || column + 4 > width) {
            g_string_append_printf(mail, "%s%s", *p == '\n' ? "" : "=", line_end);
            column = 0;
        }
        if (*p == '\n')
            continue;
        g_string_append_printf(mail, escapes ? "=%02X" : "%c", (guchar)*p);
        column += escapes ? 3 : 1;
    }
    return g_string_free(mail, FALSE);
}

static void assert_mails_read_as(const char *text, const Graph *graph)
{
    static const struct {
        const char *header;
        guint width;
        const char *also;
        const char *line_end;
    } mailers[] = {
        {"", 76, "", "\n"},   {"", 76, "\t", "\r\n"}, {"", 999, "", "\n"},
        {"", 999, "-", "\n"}, {"", 30, "", "\n"},     {HEADER "Quoted-Printable\n\n", 20, "", "\r\n"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(mailers); i++) {
        g_autofree char *body = encode(text, mailers[i].width, mailers[i].also, mailers[i].line_end);
        g_autofree char *mail = g_strconcat(mailers[i].header, body, NULL);
        assert_reads_as(mail, strlen(mail), graph);
    }
}

static void test_decoded(void)
{
    g_autofree char *plain = board("hidden-crossbar.txt");
    g_autofree char *dump = replaced(plain, "plain capture", ODD_NAME, 0);
    g_autofree char *spaced = replaced(dump, "\n", " \n> ", 0);
    g_autoptr(Graph) graph = read_text(dump);
    g_autofree char *json = as_json(graph);

    g_assert_cmpstr(graph_entity(graph, 14)->name, ==, ODD_NAME);
    assert_mails_read_as(dump, graph);
    assert_mails_read_as(spaced, graph);
    assert_mails_read_as(json, graph);
}

static void test_names_are_kept(void)
{
    static const char *const names[] = {"a=2Db", "gain=3D", "=20", "é=C3=A9"};
    g_autofree char *plain = board("hidden-crossbar.txt");

    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *named = replaced(plain, "plain capture", names[i], 0);
        g_autofree char *dump = replaced(named, "Twin", "Twin=20", 0);
        g_autofree char *mail =
            g_strconcat("A ruler ==========================================================\n", dump,
                        "\niQIzBAABCgAdFiEEiQIzBAABCgAdFiEEiQIzBAABCgAdFiEEiQIzBAABCgAdFiE=\n", NULL);
        g_autoptr(Graph) graph = read_text(mail);
        g_autofree char *json = as_json(graph);

        g_assert_cmpstr(graph_entity(graph, 14)->name, ==, names[i]);
        g_assert_cmpstr(graph->info.model, ==, "Twin=20");
        assert_reads_as(json, strlen(json), graph);
    }
}

static void test_header_decides(void)
{
    g_autofree char *plain = board("hidden-crossbar.txt");
    g_autofree char *dump = replaced(plain, "plain capture", "=C3=A9", 0);
    g_autofree char *mail = g_strconcat(HEADER "7bit\n\n", dump, NULL);
    g_autoptr(Graph) graph = read_text(mail);
    g_autofree char *json = as_json(graph);

    g_assert_cmpstr(graph_entity(graph, 14)->name, ==, "=C3=A9");
    assert_reads_as(json, strlen(json), graph);
}

static void test_lines_keep_their_numbers(void)
{
    assert_refused("=2D entity 1: cam (1 pad, =\n0 link)\ntype Node subtype V4L\npad0: Sunk\n",
                   GRAPH_ERROR_MALFORMED, "line 4: The flag \"Sunk\" is unknown or incomplete");
    assert_refused("=2D entity 1: cam=E9ra (0 pad, 0 link)\ntype Node subtype V4L\n", GRAPH_ERROR_MALFORMED,
                   "line 1: This is not UTF-8: save the file as UTF-8");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/mail/quoted-printable-is-decoded", test_decoded);
    g_test_add_func("/mail/a-name-that-looks-encoded-is-kept", test_names_are_kept);
    g_test_add_func("/mail/header-decides", test_header_decides);
    g_test_add_func("/mail/lines-keep-their-numbers", test_lines_keep_their_numbers);
    return g_test_run();
}
