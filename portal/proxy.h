/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One xdg-dbus-proxy process, which carries one filtered connection to the system bus. */
#pragma once

#include <gio/gio.h>

typedef struct Proxy Proxy;

/* Either may free the proxy. */
typedef struct {
    /* @fd is the client's end. It is closed on return, so the callee must copy it. */
    void (*ready)(int fd, gpointer data);
    /* The client closed its end (@error is NULL), or the proxy failed. May come in place of ready(). */
    void (*ended)(const GError *error, gpointer data);
} ProxyEvents;

Proxy *proxy_start(const ProxyEvents *events, gpointer data, GError **error);

/* Kills the process, which closes the connection whoever holds its other end by now. */
void proxy_free(Proxy *proxy);

/* The process id that the broker sees. */
guint32 proxy_pid(const Proxy *proxy);
