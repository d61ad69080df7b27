/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "fake-board.h"

#include "graph-builder.h"
#include "origins.h"
#include "setup.h"

#define MOST_FAKES 8

static int call(Driver *driver, const Entity *entity, unsigned long request, void *argument)
{
    Board *board = (Board *)driver;

    board->calls++;
    return fake_ioctl(&board->fakes[entity->id - 1], request, argument, &board->writes);
}

static void pass_time(Driver *driver, guint milliseconds)
{
    for (Fake *fake = ((Board *)driver)->fakes; fake->name; fake++)
        fake->waited += milliseconds;
}

static Tenure own_everything(const Pad *pad, guint32 stream, const void *data)
{
    return TENURE_OWN;
}

static guint32 pad_id(guint entity, guint pad)
{
    return 100 + entity * FAKE_PADS + pad;
}

static void add_fake(GraphBuilder *builder, const Fake *fake, guint32 id)
{
    gboolean video = fake->kind == FAKE_VIDEO;

    graph_builder_add_entity(builder, id, fake->name, video ? MEDIA_ENT_F_IO_V4L : fake->function, 0);
    for (guint pad = 0; fake->pads[pad]; pad++)
        graph_builder_add_pad(builder, pad_id(id, pad), id, pad,
                              fake->pads[pad] == 'i' ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE);
    if (fake->kind == FAKE_NO_NODE)
        return;
    graph_builder_add_interface(builder, 200 + id, video ? MEDIA_INTF_T_V4L_VIDEO : MEDIA_INTF_T_V4L_SUBDEV,
                                0, 81, id, "/dev/null");
    graph_builder_add_link(builder, 300 + id, 200 + id, id, LINK_TYPE_INTERFACE << LINK_TYPE_SHIFT);
}

Board *board_new(Fake *fakes, const FakeLink *links)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    Board *board = g_new(Board, 1);
    FakeLink chain[MOST_FAKES] = {0};

    for (guint i = 0; fakes[i].name; i++) {
        add_fake(builder, &fakes[i], i + 1);
        fake_reset(&fakes[i]);
        if (i > 0)
            chain[i - 1] = (FakeLink){i, (guint)strlen(fakes[i - 1].pads) - 1, i + 1, 0};
    }
    links = links ?: chain;
    for (guint i = 0; links[i].source; i++)
        graph_builder_add_link(builder, 400 + i, pad_id(links[i].source, links[i].source_pad),
                               pad_id(links[i].sink, links[i].sink_pad), MEDIA_LNK_FL_ENABLED);

    Graph *graph = graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
    *board = (Board){{call, pass_time}, fakes, graph, {graph, own_everything}, origins_new()};
    return board;
}

Board *board_new_with_isp(void)
{
    static const Fake shape[] = {
        SENSOR(.source_codes = {RGGB10}, .modes = {{640, 480}, {2592, 1944}, {4000, 3000}}),
        {"isp", FAKE_SUBDEV, MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER, "iioo",
         .source_codes = {MEDIA_BUS_FMT_SBGGR10_1X10, RGGB10, YUYV}, .metadata_pads = 0xa, .crops = TRUE,
         .crops_source = TRUE},
        {"resizer", FAKE_SUBDEV, MEDIA_ENT_F_PROC_VIDEO_SCALER, "io", .sink_codes = {YUYV},
         .source_codes = {YUYV, YUV420}, .crops = TRUE, .free_size = TRUE},
        VIDEO(V4L2_CAP_VIDEO_CAPTURE_MPLANE | V4L2_CAP_IO_MC,
              .pixel_formats = {{V4L2_PIX_FMT_NV16, YUYV},
                                {V4L2_PIX_FMT_YUYV, YUYV},
                                {V4L2_PIX_FMT_NV12M, YUV420}}),
        {"stats", FAKE_VIDEO, 0, "i", .capabilities = V4L2_CAP_META_CAPTURE},
        {"params", FAKE_VIDEO, 0, "o", .capabilities = V4L2_CAP_META_OUTPUT},
        {0},
    };
    static const FakeLink links[] = {{1, 0, 2, 0}, {6, 0, 2, 1}, {2, 2, 3, 0},
                                     {2, 3, 5, 0}, {3, 1, 4, 0}, {0}};
    static Fake fakes[G_N_ELEMENTS(shape)];

    memcpy(fakes, shape, sizeof(shape));
    return board_new(fakes, links);
}

void board_free(Board *board)
{
    g_array_unref(board->origins);
    graph_free(board->graph);
    g_free(board);
}

static gboolean format_at(const Board *board, const Pad *pad, BusFormat *format)
{
    const Fake *fake = &board->fakes[pad->entity_id - 1];

    *format = fake->active.formats[pad->index];
    if (fake->kind != FAKE_VIDEO)
        return fake->kind == FAKE_SUBDEV && !fake->read_only;

    *format = (BusFormat){fake->video.fmt.pix.width, fake->video.fmt.pix.height};
    for (guint i = 0; fake->pixel_formats[i][0]; i++)
        if (fake->pixel_formats[i][0] == fake->video.fmt.pix.pixelformat)
            format->code = fake->pixel_formats[i][1];
    return fake->video.type != 0;
}

static void assert_streams(const Board *board)
{
    GRAPH_FOREACH_LINK(link, board->graph) {
        BusFormat source, sink;

        if (!link_is_data(link) || !format_at(board, link->source_pad, &source) ||
            !format_at(board, link->sink_pad, &sink))
            continue;
        g_assert_cmpuint(source.width, ==, sink.width);
        g_assert_cmpuint(source.height, ==, sink.height);
        g_assert_cmphex(source.code, ==, sink.code);
    }
}

static GArray *set_up(Board *board, Wish wish, GError **error)
{
    board->writes = board->calls = 0;
    return formats_set_up(&(SetupJob){&board->holding, &board->driver, wish, board->origins}, error);
}

Delivery board_set_up(Board *board, Wish wish)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) deliveries = set_up(board, wish, &error);

    g_assert_no_error(error);
    assert_streams(board);
    return g_array_index(deliveries, Delivery, 0);
}

void board_assert_refuses(Board *board, Wish wish, GraphError code, const char *message)
{
    g_autoptr(GError) error = NULL;
    Fake before[MOST_FAKES] = {0};

    for (guint i = 0; board->fakes[i].name; i++)
        before[i] = board->fakes[i];
    g_assert_null(set_up(board, wish, &error));
    g_assert_cmpstr(error->message, ==, message);
    g_assert_cmpint(error->code, ==, code);
    for (guint i = 0; board->fakes[i].name; i++) {
        const Fake *now = &board->fakes[i];
        g_assert_cmpmem(&now->active, sizeof(now->active), &before[i].active, sizeof(now->active));
        g_assert_cmpuint(now->video.fmt.pix.width, ==, before[i].video.fmt.pix.width);
        g_assert_cmphex(now->video.fmt.pix.pixelformat, ==, before[i].video.fmt.pix.pixelformat);
        g_assert_cmpint(now->vblank, ==, before[i].vblank);
    }
}
