/* Draws frames with ncurses. After each it rings the bell and waits for a key.
 *
 * A line of the file is "text ROW COLUMN LOOK TEXT" or, to end a frame, "cursor ROW COLUMN". */
#include <curses.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static attr_t attribute(char look) {
    switch (look) {
    case 'b': return A_BOLD;
    case 'u': return A_UNDERLINE;
    case 'r': return A_REVERSE;
    case 'l': return A_ALTCHARSET;
    default: return A_NORMAL;
    }
}

int main(int count, char **arguments) {
    FILE *frames = count == 2 ? fopen(arguments[1], "r") : NULL;
    if (!frames) {
        fputs("usage: play FRAMES\n", stderr);
        return 2;
    }
    initscr();
    cbreak();
    noecho();
    idlok(stdscr, TRUE);

    char line[256], look;
    int row, column, read;
    while (fgets(line, sizeof line, frames)) {
        line[strcspn(line, "\n")] = '\0';
        if (sscanf(line, "text %d %d %c%n", &row, &column, &look, &read) == 3) {
            attrset(attribute(look));
            mvaddstr(row, column, line + read + 1);
        } else if (sscanf(line, "cursor %d %d", &row, &column) == 2) {
            move(row, column);
            refresh();
            if (write(STDOUT_FILENO, "\a", 1) != 1 || getch() == ERR) {
                break;
            }
            erase();
        }
    }
    endwin();
    return 0;
}
