#include "client/fleet/describe.h"

#include <stdlib.h>

#include "client/fleet/loop.h"
#include "proto/auth.h"

enum {
    SILENCE_LIMIT_MS = 3000
};

struct inquiry {
    const uint8_t *key;
    Sc__Wire__Question *question;
    Sc__Wire__DataCache *data_cache;
    uint32_t store_bytes;
    struct sc_fleet_socket *connection;
    uv_timer_t silence;
    struct sc_auth auth;
    sc_bytes input;
    bool has_opened, awaits_challenge;
    Sc__Wire__Description *answer;
};

static void end_inquiry(struct inquiry *inquiry)
{
    sc_fleet_socket_close(&inquiry->connection);
    uv_timer_stop(&inquiry->silence);
}

static void send_request(struct inquiry *inquiry, const Sc__Wire__Request *request)
{
    sc_bytes frame = {0};
    sc_frame_append(&frame, &request->base);
    if (request->has_tag)
        sc_auth_sign(&inquiry->auth, frame.items, frame.count);
    else if (inquiry->key)
        sc_auth_absorb(&inquiry->auth, frame.items, frame.count);
    if (sc_fleet_socket_send(inquiry->connection, frame.items, frame.count) < 0)
        end_inquiry(inquiry);
    free(frame.items);
}

static void say_hello(void *owner)
{
    struct inquiry *inquiry = owner;
    Sc__Wire__Request hello = SC__WIRE__REQUEST__INIT;
    hello.has_version = true;
    hello.version = SC_PROTOCOL_VERSION;
    hello.describe = inquiry->question;
    hello.data_cache = inquiry->data_cache;
    hello.store_bytes = inquiry->store_bytes;
    hello.has_store_bytes = hello.store_bytes != 0;
    if (inquiry->key) {
        sc_auth_open(&inquiry->auth, inquiry->key);
        hello.has_nonce = true;
        hello.nonce = sc_auth_nonce();
        inquiry->awaits_challenge = true;
    }
    inquiry->has_opened = true;
    send_request(inquiry, &hello);
}

static void prove_key(struct inquiry *inquiry, const struct sc_frame *challenge)
{
    sc_auth_absorb(&inquiry->auth, inquiry->input.items, challenge->bytes);
    sc_auth_derive_key(&inquiry->auth);
    inquiry->input.count = 0;
    inquiry->awaits_challenge = false;
    Sc__Wire__Request proof = SC__WIRE__REQUEST__INIT;
    proof.has_tag = true;
    send_request(inquiry, &proof);
}

static void take_answer(struct inquiry *inquiry, const struct sc_frame *frame)
{
    if (inquiry->key && !sc_auth_verify(&inquiry->auth, inquiry->input.items, frame->bytes))
        return;
    Sc__Wire__Reply *reply = sc__wire__reply__unpack(NULL, frame->message_bytes, frame->message);
    if (!reply)
        return;
    inquiry->answer = reply->description;
    reply->description = NULL;
    sc__wire__reply__free_unpacked(reply, NULL);
}

static void on_received(void *owner, const uint8_t *bytes, size_t count)
{
    struct inquiry *inquiry = owner;
    struct sc_frame frame;
    uv_timer_again(&inquiry->silence);
    sc_bytes_append(&inquiry->input, bytes, count);
    enum sc_frame_status found =
        sc_frame_find(inquiry->input.items, inquiry->input.count, SC_REPLY_MAX_BYTES, &frame);
    if (found == SC_FRAME_PARTIAL)
        return;
    if (found == SC_FRAME_WHOLE && inquiry->awaits_challenge) {
        prove_key(inquiry, &frame);
        return;
    }
    if (found == SC_FRAME_WHOLE)
        take_answer(inquiry, &frame);
    end_inquiry(inquiry);
}

static void on_lost(void *owner, int error)
{
    (void)error;
    end_inquiry(owner);
}

static void on_silence(uv_timer_t *timer)
{
    end_inquiry(timer->data);
}

Sc__Wire__Description *sc_describe(const struct sc_server_address *server, const uint8_t *key,
                                   Sc__Wire__Question *question, Sc__Wire__DataCache *data_cache,
                                   uint32_t store_bytes)
{
    static const struct sc_fleet_socket_events events = {say_hello, on_received, on_lost};
    struct inquiry inquiry = {
        .key = key, .question = question, .data_cache = data_cache, .store_bytes = store_bytes};
    uv_loop_t loop;
    sc_loop_init(&loop, NULL);
    uv_timer_init(&loop, &inquiry.silence);
    inquiry.silence.data = &inquiry;
    for (size_t i = 0; i < server->count && !inquiry.has_opened; i++) {
        if (!sc_fleet_socket_open(&inquiry.connection, &loop, &server->addresses[i], &events,
                                  &inquiry))
            uv_timer_start(&inquiry.silence, on_silence, SILENCE_LIMIT_MS, SILENCE_LIMIT_MS);
        uv_run(&loop, UV_RUN_DEFAULT);
    }
    sc_loop_close(&loop);
    sc_auth_free(&inquiry.auth);
    free(inquiry.input.items);
    return inquiry.answer;
}

void sc_description_free(Sc__Wire__Description *description)
{
    if (description)
        sc__wire__description__free_unpacked(description, NULL);
}
