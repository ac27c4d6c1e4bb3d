/* A procedure server that does nothing. Every CALLS-th call returns a bad status. */
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    long every = count == 2 ? atol(arguments[1]) : 0;
    if (every < 1) {
        fputs("usage: idle_server CALLS\n", stderr);
        return 2;
    }
    char *line = NULL;
    size_t room = 0;
    for (long calls = 0; getline(&line, &room, stdin) > 0; calls++) {
        puts(calls == 0      ? "{\"call\":\"serve\"}"
             : calls % every ? "{\"call\":\"return\"}"
                             : "{\"call\":\"return\",\"status\":2}");
        fflush(stdout);
    }
    return 0;
}
