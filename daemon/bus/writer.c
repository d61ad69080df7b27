/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "writer.h"

void writer_put(Writer *writer, const char *types, ...)
{
    va_list arguments;

    va_start(arguments, types);
    if (writer->result >= 0)
        writer->result = sd_bus_message_appendv(writer->message, types, arguments);
    va_end(arguments);
}

void writer_begin(Writer *writer, char type, const char *contents)
{
    if (writer->result >= 0)
        writer->result = sd_bus_message_open_container(writer->message, type, contents);
}

void writer_end(Writer *writer, guint levels)
{
    while (levels-- > 0 && writer->result >= 0)
        writer->result = sd_bus_message_close_container(writer->message);
}

void writer_begin_list(Writer *writer, const char *key, const char *type)
{
    writer_begin(writer, 'e', "sv");
    writer_put(writer, "s", key);
    writer_begin(writer, 'v', type);
    writer_begin(writer, 'a', type + 1);
}
