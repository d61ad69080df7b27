/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libmediagraph: the client library of the Media Controller broker.
 *
 * A call that takes a GCancellable waits for the daemon, without a time limit, and has an _async twin.
 * Other calls return at once. A client and what it hands out belong to one thread, and emit their signals
 * in the main context that was that thread's default when the client was made.
 *
 * Error messages are safe to print. Other strings come from drivers and from other users as they are: valid
 * UTF-8, but possibly with control characters.
 */
#pragma once

#include "mg-apply.h"
#include "mg-camera.h"
#include "mg-client.h"
#include "mg-device.h"
#include "mg-entity.h"
#include "mg-error.h"
#include "mg-format.h"
#include "mg-graph.h"
#include "mg-interface.h"
#include "mg-lease.h"
#include "mg-link-change.h"
#include "mg-link-spec.h"
#include "mg-link.h"
#include "mg-mode.h"
#include "mg-pad.h"
#include "mg-request.h"
#include "mg-wire.h"
#include "mg-wiring.h"
