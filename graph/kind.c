/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "kind.h"

/* The manual lists the connectors, but <linux/media.h> shows them to the kernel alone. */
#define FUNCTION_CONN_RF 0x30001
#define FUNCTION_CONN_SVIDEO 0x30002
#define FUNCTION_CONN_COMPOSITE 0x30003

static const struct {
    guint32 function;
    const char *name;
} functions[] = {
    {MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, "v4l2-subdev-unknown"},
    {MEDIA_ENT_F_IO_V4L, "io-v4l"},
    {MEDIA_ENT_F_IO_VBI, "io-vbi"},
    {MEDIA_ENT_F_IO_SWRADIO, "io-swradio"},
    {MEDIA_ENT_F_IO_DTV, "io-dtv"},
    {MEDIA_ENT_F_DTV_DEMOD, "dtv-demod"},
    {MEDIA_ENT_F_TS_DEMUX, "ts-demux"},
    {MEDIA_ENT_F_DTV_CA, "dtv-ca"},
    {MEDIA_ENT_F_DTV_NET_DECAP, "dtv-net-decap"},
    {FUNCTION_CONN_RF, "conn-rf"},
    {FUNCTION_CONN_SVIDEO, "conn-svideo"},
    {FUNCTION_CONN_COMPOSITE, "conn-composite"},
    {MEDIA_ENT_F_CAM_SENSOR, "cam-sensor"},
    {MEDIA_ENT_F_FLASH, "flash"},
    {MEDIA_ENT_F_LENS, "lens"},
    {MEDIA_ENT_F_ATV_DECODER, "atv-decoder"},
    {MEDIA_ENT_F_TUNER, "tuner"},
    {MEDIA_ENT_F_IF_VID_DECODER, "if-vid-decoder"},
    {MEDIA_ENT_F_IF_AUD_DECODER, "if-aud-decoder"},
    {MEDIA_ENT_F_AUDIO_CAPTURE, "audio-capture"},
    {MEDIA_ENT_F_AUDIO_PLAYBACK, "audio-playback"},
    {MEDIA_ENT_F_AUDIO_MIXER, "audio-mixer"},
    {MEDIA_ENT_F_PROC_VIDEO_COMPOSER, "proc-video-composer"},
    {MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER, "proc-video-pixel-formatter"},
    {MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV, "proc-video-pixel-enc-conv"},
    {MEDIA_ENT_F_PROC_VIDEO_LUT, "proc-video-lut"},
    {MEDIA_ENT_F_PROC_VIDEO_SCALER, "proc-video-scaler"},
    {MEDIA_ENT_F_PROC_VIDEO_STATISTICS, "proc-video-statistics"},
    {MEDIA_ENT_F_PROC_VIDEO_ENCODER, "proc-video-encoder"},
    {MEDIA_ENT_F_PROC_VIDEO_DECODER, "proc-video-decoder"},
    {MEDIA_ENT_F_PROC_VIDEO_ISP, "proc-video-isp"},
    {MEDIA_ENT_F_VID_MUX, "vid-mux"},
    {MEDIA_ENT_F_VID_IF_BRIDGE, "vid-if-bridge"},
    {MEDIA_ENT_F_DV_DECODER, "dv-decoder"},
    {MEDIA_ENT_F_DV_ENCODER, "dv-encoder"},
};

static const struct {
    guint32 type;
    const char *name;
    const char *node;
} interfaces[] = {
    {MEDIA_INTF_T_DVB_FE, "dvb-fe", "*/frontend*"},
    {MEDIA_INTF_T_DVB_DEMUX, "dvb-demux", "*/demux*"},
    {MEDIA_INTF_T_DVB_DVR, "dvb-dvr", "*/dvr*"},
    {MEDIA_INTF_T_DVB_CA, "dvb-ca", "*/dvb/*/ca*"},
    {MEDIA_INTF_T_DVB_NET, "dvb-net", "*/dvb/*/net*"},
    {MEDIA_INTF_T_V4L_VIDEO, "v4l-video", "*/video*"},
    {MEDIA_INTF_T_V4L_VBI, "v4l-vbi", "*/vbi*"},
    {MEDIA_INTF_T_V4L_RADIO, "v4l-radio", "*/radio*"},
    {MEDIA_INTF_T_V4L_SUBDEV, "v4l-subdev", "*/v4l-subdev*"},
    {MEDIA_INTF_T_V4L_SWRADIO, "v4l-swradio", "*/swradio*"},
    {MEDIA_INTF_T_V4L_TOUCH, "v4l-touch", "*/v4l-touch*"},
    {MEDIA_INTF_T_ALSA_PCM_CAPTURE, "alsa-pcm-capture", "*/pcmC*c"},
    {MEDIA_INTF_T_ALSA_PCM_PLAYBACK, "alsa-pcm-playback", "*/pcmC*p"},
    {MEDIA_INTF_T_ALSA_CONTROL, "alsa-control", "*/controlC*"},
    {MEDIA_INTF_T_ALSA_COMPRESS, "alsa-compress", "*/comprC*"},
    {MEDIA_INTF_T_ALSA_RAWMIDI, "alsa-rawmidi", "*/midiC*"},
    {MEDIA_INTF_T_ALSA_HWDEP, "alsa-hwdep", "*/hwC*"},
    {MEDIA_INTF_T_ALSA_SEQUENCER, "alsa-sequencer", "*/snd/seq"},
    {MEDIA_INTF_T_ALSA_TIMER, "alsa-timer", "*/snd/timer"},
};

const char *kind_function_name(guint32 function)
{
    for (gsize i = 0; i < G_N_ELEMENTS(functions); i++)
        if (functions[i].function == function)
            return functions[i].name;
    return "unknown";
}

const char *kind_interface_name(guint32 type)
{
    for (gsize i = 0; i < G_N_ELEMENTS(interfaces); i++)
        if (interfaces[i].type == type)
            return interfaces[i].name;
    return "unknown";
}

const char *kind_link_name(guint32 flags)
{
    static const char *const names[] = {"data", "interface", "ancillary"};
    guint type = flags >> LINK_TYPE_SHIFT;

    return type < G_N_ELEMENTS(names) ? names[type] : "unknown";
}

const char *kind_pad_direction(guint32 flags)
{
    if (flags & MEDIA_PAD_FL_SINK)
        return "sink";
    return flags & MEDIA_PAD_FL_SOURCE ? "source" : "unknown";
}

guint32 kind_interface_of_node(const char *path)
{
    for (gsize i = 0; i < G_N_ELEMENTS(interfaces); i++)
        if (g_pattern_match_simple(interfaces[i].node, path))
            return interfaces[i].type;
    return 0;
}
