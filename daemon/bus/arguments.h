/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads a method's arguments into a Request. Each fails with INVALID_ARGS or LIMITS_EXCEEDED. */
#pragma once

#include "bus-source.h"
#include "request.h"

/* Turns the @result of an sd_bus_message call into an error. */
gboolean arguments_check_read(int result, GError **error);

/* @what names the string in an error. The caller frees *@text. */
gboolean arguments_read_string(sd_bus_message *message, const char *what, char **text, GError **error);

/* a(susub) for a REQUEST_SETUP, else a(susu). */
gboolean arguments_read_links(sd_bus_message *message, Request *request, GError **error);
gboolean arguments_read_routes(sd_bus_message *message, Request *request, GError **error);

/* The options of a REQUEST_SETUP or a REQUEST_ACQUIRE. */
gboolean arguments_read_options(sd_bus_message *message, Request *request, GError **error);
