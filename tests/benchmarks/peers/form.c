/* The form of application/order.flg, on ncurses' form library. It runs until its line drops. */
#include <form.h>

enum { FIELDS = 8, DELETE = 0x7F };

static const char *const labels[FIELDS] = {
    "Customer", "Street", "Town", "Country", "Part", "Finish", "Carrier", "Remarks",
};

int main(void) {
    initscr();
    cbreak();
    noecho();
    keypad(stdscr, TRUE);

    FIELD *fields[FIELDS + 1] = {NULL};
    for (int at = 0; at < FIELDS; at++) {
        fields[at] = new_field(1, 40, 2 + 2 * at, 16, 0, 0);
        set_field_back(fields[at], A_UNDERLINE);
    }
    FORM *form = new_form(fields);
    post_form(form);
    attrset(A_BOLD);
    mvaddstr(0, 2, "New order");
    attrset(A_NORMAL);
    for (int at = 0; at < FIELDS; at++) {
        mvaddstr(2 + 2 * at, 2, labels[at]);
    }
    pos_form_cursor(form);

    for (int key; (key = getch()) != ERR;) {
        int erases = key == DELETE || key == KEY_BACKSPACE;
        form_driver(form, erases ? REQ_DEL_PREV : key == '\t' ? REQ_NEXT_FIELD : key);
    }
    endwin();
    return 0;
}
