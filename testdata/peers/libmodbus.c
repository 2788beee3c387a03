/* A libmodbus server and load client, to compare the mock's rate with.
 *
 *   libmodbus serve                        prints its port, and serves until killed
 *   libmodbus read PORT CONNECTIONS READS  prints the seconds that all reads took
 */
#include <arpa/inet.h>
#include <errno.h>
#include <modbus/modbus.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { MOST = 64, FIRST = 8908 };

static void check(int ok, const char *what) {
    if (!ok) {
        fprintf(stderr, "%s: %s\n", what, modbus_strerror(errno));
        exit(1);
    }
}

static void serve(void) {
    modbus_t *ctx = modbus_new_tcp("127.0.0.1", 0);
    modbus_mapping_t *registers = modbus_mapping_new(0, 0, 37245, 0);
    struct pollfd fds[1 + MOST] = {{modbus_tcp_listen(ctx, MOST), POLLIN, 0}};
    struct sockaddr_in bound;
    socklen_t size = sizeof bound;
    int n = 1;
    check(getsockname(fds[0].fd, (struct sockaddr *)&bound, &size) == 0, "listen");
    printf("%d\n", ntohs(bound.sin_port));
    fflush(stdout);
    while (poll(fds, n, -1) > 0) {
        for (int i = n - 1; i > 0; i--) {
            uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
            if (!fds[i].revents)
                continue;
            modbus_set_socket(ctx, fds[i].fd);
            int length = modbus_receive(ctx, request);
            if (length > 0) {
                modbus_reply(ctx, request, length, registers);
            } else if (length < 0) {
                close(fds[i].fd);
                fds[i] = fds[--n];
            }
        }
        if (fds[0].revents && n <= MOST)
            fds[n++] = (struct pollfd){accept(fds[0].fd, NULL, NULL), POLLIN, 0};
    }
}

static int reads;

static void *client(void *ctx) {
    uint16_t values[125];
    for (int i = 0; i < reads; i++)
        check(modbus_read_registers(ctx, FIRST, 125, values) == 125, "read");
    return NULL;
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "serve") == 0) {
        serve();
        return 1;
    }
    check(argc == 5 && atoi(argv[3]) <= MOST, "usage");
    int connections = atoi(argv[3]);
    modbus_t *links[MOST];
    pthread_t threads[MOST];
    reads = atoi(argv[4]);
    for (int i = 0; i < connections; i++) {
        links[i] = modbus_new_tcp("127.0.0.1", atoi(argv[2]));
        modbus_set_response_timeout(links[i], 10, 0);
        check(modbus_connect(links[i]) == 0, "connect");
    }
    double start = now();
    for (int i = 0; i < connections; i++)
        pthread_create(&threads[i], NULL, client, links[i]);
    for (int i = 0; i < connections; i++)
        pthread_join(threads[i], NULL);
    printf("%f\n", now() - start);
    return 0;
}
