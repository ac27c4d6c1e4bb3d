/* NOS/VE Screen Formatting. Link with -lgoldkey. The manual is docs/formatting-languages.md.
 *
 * Each call gives 0 or an FDE_ status. Strings are C's own, in UTF-8. Give NULL for a result that is
 * not wanted. A result that is a char ** comes from malloc, and is the program's to free. */

#ifndef GOLDKEY_FDP_H
#define GOLDKEY_FDP_H

#include <string.h>

#include "goldkey.h"

enum fdp_status {
    FDE_REQUEST_SUCCESSFUL = 0,
    FDE_TERMINAL_DISCONNECTED = 1,
    FDE_NO_INPUT_REQUEST = 2,
    FDE_UNKNOWN_FORM_NAME = 5,
    FDE_FORM_COMPILATION_ERRORS = 6,
    FDE_NO_SPACE_AVAILABLE = 7,
    FDE_UNSUPPORTED_TERMINAL = 8,
    FDE_INVALID_FORM_IDENTIFIER = 9,
    FDE_UNKNOWN_VARIABLE_NAME = 11,
    FDE_WORK_INVALID = 14,
    FDE_INVALID_WIDTH = 17,
    FDE_INVALID_HEIGHT = 18,
    FDE_INVALID_MESSAGE_FORM_NAME = 19,
    FDE_INVALID_OCCURRENCE = 20,
    FDE_INVALID_CHARACTER_POSITION = 21,
    FDE_INVALID_STATE = 23,
    FDE_INVALID_OBJECT_NAME = 25,
    FDE_INVALID_FORM_NAME = 26,
    FDE_UNKNOWN_OBJECT_NAME = 33,
    FDE_SYSTEM_ERROR = 36,
    FDE_INVALID_TABLE_NAME = 37,
    FDE_INVALID_VARIABLE_NAME = 38,
    FDE_FORM_PUSHED = 39,
    FDE_UNKNOWN_TABLE_NAME = 40,
    FDE_NO_FORMS_TO_POP = 42,
    FDE_FORM_DEFINITION_ERRORS = 45,
    FDE_NO_FORMS_TO_PUSH = 46,
    FDE_FORM_HAS_NO_VARIABLES = 52,
    FDE_NO_FORMS_TO_SHOW = 53,
    FDE_FORM_NOT_SCHEDULED = 54,
    FDE_INVALID_EVENT_NAME = 55,
    FDE_INVALID_X_POSITION = 56,
    FDE_INVALID_Y_POSITION = 57,
    FDE_UNKNOWN_EVENT_NAME = 58,
    FDE_INVALID_DECK_NAME = 59,
    FDE_INVALID_RECORD_NAME = 60,
    FDE_OBJECT_EXISTS = 61,
    FDE_TABLE_NAME_EXISTS = 62,
    FDE_OBJECT_OVERLAYS = 63,
    FDE_NO_OBJECT_AT_POSITION = 66,
    FDE_VARIABLE_NAME_EXISTS = 69,
    FDE_FORM_ALREADY_ADDED = 70,
    FDE_CANNOT_UPDATE_OPENED_FORM = 73,
    FDE_INVALID_DISPLAY_NAME = 78,
    FDE_INVALID_REAL_RANGE = 79,
    FDE_INVALID_INTEGER_RANGE = 80,
    FDE_UNKNOWN_INTEGER_RANGE = 81,
    FDE_UNKNOWN_REAL_RANGE = 82,
    FDE_UNKNOWN_VALID_STRING = 83,
    FDE_DISPLAY_NAME_EXISTS = 84,
    FDE_EVENT_NAME_EXISTS = 85,
    FDE_UNKNOWN_DISPLAY_NAME = 86,
    FDE_UNKNOWN_OCCURRENCE = 91,
    FDE_RANGE_OVERLAP = 93,
    FDE_OBJECT_OCCURRENCE_EXISTS = 95,
    FDE_NO_STRING_SPECIFIED = 96,
    FDE_VALID_STRING_EXISTS = 97,
    FDE_INVALID_OBJECT_CHANGE = 98,
    FDE_FORM_NAME_REQUIRED = 103,
    FDE_NO_FORMS_TO_READ = 104,
    FDE_INVALID_HELP_FORM_NAME = 105,
    FDE_INVALID_ERROR_FORM_NAME = 106,
    FDE_CREATE_MARK_INVALID = 107,
    FDE_DELETE_MARK_INVALID = 108,
    FDE_NO_MARK_DEFINED = 109,
    FDE_AREA_CUTS_OBJECT = 110,
    FDE_COPY_OUTSIDE_FORM = 111,
    FDE_MOVE_OUTSIDE_FORM = 112,
    FDE_INVALID_FORM_ATTRIBUTE = 113,
    FDE_INVALID_OBJECT_KEY = 115,
    FDE_INVALID_TABLE_ATTRIBUTE = 117,
    FDE_CANNOT_CHANGE_FORM = 125,
    FDE_OBJECT_NOT_IN_FORM = 127,
    FDE_INVALID_FORM_PROCESSOR = 128,
    FDE_FORM_TOO_LARGE_FOR_SCREEN = 131,
    FDE_INVALID_DESIGN_FORM = 133,
    FDE_NO_OBJECT_VAR_DEFINED = 134,
    FDE_FORM_NOT_ENDED = 136,
    FDE_INVALID_EVENT_FORM_NAME = 137,
    FDE_INVALID_EVENT_FORM_KEY = 138,
    FDE_FORM_ALREADY_OPEN = 139,
    FDE_INVALID_EVENT_LABEL = 140,
    FDE_NO_EVENTS_ACTIVE = 142,
    FDE_DELETE_OUTSIDE_FORM = 143,
    FDE_MARK_OUTSIDE_FORM = 144,
    FDE_BAD_DATA_VALUE = 145,
    FDE_WRONG_VARIABLE_TYPE = 147,
    FDE_INVALID_VARIABLE_LENGTH = 148,
    FDE_EVENT_TRIGGER_EXISTS = 149,
    FDE_FORM_ALREADY_COMBINED = 150,
    FDE_INVALID_TABLE_SIZE = 151,
    FDE_FORM_NOT_ADDED = 152,
};

enum fdp_variable_status {
    FDE_NO_ERROR = 0,
    FDE_INVALID_STRING = 1,
    FDE_INVALID_REAL = 2,
    FDE_INVALID_INTEGER = 3,
    FDE_UNKNOWN_USER_VALUE = 4,
    FDE_INVALID_BDP_DATA = 5,
    FDE_NO_DIGITS = 6,
    FDE_LOSS_OF_SIGNIFICANCE = 7,
    FDE_VARIABLE_NOT_FILLED = 8,
    FDE_OVERFLOW = 9,
    FDE_UNDERFLOW = 10,
    FDE_INDEFINITE = 11,
    FDE_INFINITE = 12,
    FDE_VARIABLE_NOT_ENTERED = 13,
    FDE_OUTPUT_FORMAT_BAD = 14,
    FDE_VARIABLE_TRUNCATED = 15,
};

enum fdp_object_kind {
    FDC_BOX = 0,
    FDC_CONSTANT_TEXT = 1,
    FDC_CONSTANT_TEXT_BOX = 2,
    FDC_LINE = 3,
    FDC_VARIABLE_TEXT = 5,
    FDC_VARIABLE_TEXT_BOX = 6,
};

/* A name has up to 31 characters, of up to 4 bytes. */
#define FDP_NAME_SIZE 125

struct fdp_event {
    char name[FDP_NAME_SIZE];
    int normal, last_event;
    int screen_x, screen_y;
    int form, form_x, form_y;
    int on_object; /* if it is 0, so is the rest */
    char object_name[FDP_NAME_SIZE];
    int occurrence, character_position, object_kind, object_x, object_y;
};

/* An attribute's path is its name, followed for a list by its place there, counted from 0:
 *
 *     FDP_LIST(FDP_TEXT("text", title), FDP_INTEGER("width", 20), FDP_TEXT("display/0", "title"))
 *
 * A list ends at an entry with no path, and NULL is an empty one. The procedures that get attributes
 * take a path too. They give that part as text; or as JSON, if it has parts; or NULL, if there is
 * none. */
struct fdp_attribute {
    const char *path;
    int kind;
    const char *text;
    int64_t integer;
    double real;
};

#define FDP_TEXT(path, text) {path, 0, text, 0, 0}
#define FDP_INTEGER(path, integer) {path, 1, 0, integer, 0}
#define FDP_REAL(path, real) {path, 2, 0, 0, real}
#define FDP_JSON(path, json) {path, 3, json, 0, 0}
#define FDP_FLAG(path, flag) FDP_JSON(path, (flag) ? "true" : "false")
#define FDP_LIST(...) ((const struct fdp_attribute[]){__VA_ARGS__, FDP_TEXT(0, 0)})

#define FDP_BYTES_(at, size) {(void *)(uintptr_t)(at), size, 0}
#define FDP_IN_(x) FDP_BYTES_(&(x), sizeof(x))
#define FDP_OUT_(at) FDP_BYTES_(at, sizeof *(at))
#define FDP_STRING_(text) {(void *)(uintptr_t)(text), (text) ? strlen(text) : 0, 2}
#define FDP_ARGUMENTS_(...) ((struct goldkey_argument[]){__VA_ARGS__})
#define FDP_CALL_(name, ...) \
    (int)goldkey_call(name, sizeof FDP_ARGUMENTS_(__VA_ARGS__) / sizeof(struct goldkey_argument), \
        FDP_ARGUMENTS_(__VA_ARGS__))

/* Why this thread's last call failed, in words; empty if it did not. */
static inline int fdp_last_error(char **words) {
    return FDP_CALL_("last_error", FDP_OUT_(words));
}

/* Managing forms. */

/* With no name, or a blank one, it opens the ended form that *form already is. */
static inline int fdp_open_form(const char *name, int *form) {
    return FDP_CALL_("FDP$XOPEN_FORM", FDP_STRING_(name), FDP_OUT_(form));
}
/* Compiles .flg text, and opens its form. */
static inline int fdp_open_source(const char *source, int *form) {
    return FDP_CALL_("open_source", FDP_STRING_(source), FDP_OUT_(form));
}
static inline int fdp_add_form(int form) {
    return FDP_CALL_("FDP$XADD_FORM", FDP_IN_(form));
}
static inline int fdp_combine_form(int added_form, int form) {
    return FDP_CALL_("FDP$XCOMBINE_FORM", FDP_IN_(added_form), FDP_IN_(form));
}
static inline int fdp_delete_form(int form) {
    return FDP_CALL_("FDP$XDELETE_FORM", FDP_IN_(form));
}
static inline int fdp_close_form(int form) {
    return FDP_CALL_("FDP$XCLOSE_FORM", FDP_IN_(form));
}
static inline int fdp_position_form(int form, int x, int y) {
    return FDP_CALL_("FDP$XPOSITION_FORM", FDP_IN_(form), FDP_IN_(x), FDP_IN_(y));
}
static inline int fdp_push_forms(void) {
    return (int)goldkey_call("FDP$XPUSH_FORMS", 0, 0);
}
static inline int fdp_pop_forms(void) {
    return (int)goldkey_call("FDP$XPOP_FORMS", 0, 0);
}
static inline int fdp_read_forms(void) {
    return (int)goldkey_call("FDP$XREAD_FORMS", 0, 0);
}
static inline int fdp_show_forms(void) {
    return (int)goldkey_call("FDP$XSHOW_FORMS", 0, 0);
}
static inline int fdp_get_next_event(struct fdp_event *event) {
    return FDP_CALL_("FDP$XGET_NEXT_EVENT", FDP_IN_(event->name), FDP_IN_(event->normal),
        FDP_IN_(event->screen_x), FDP_IN_(event->screen_y), FDP_IN_(event->form),
        FDP_IN_(event->form_x), FDP_IN_(event->form_y), FDP_IN_(event->on_object),
        FDP_IN_(event->object_name), FDP_IN_(event->occurrence), FDP_IN_(event->character_position),
        FDP_IN_(event->object_kind), FDP_IN_(event->object_x), FDP_IN_(event->object_y),
        FDP_IN_(event->last_event));
}
static inline int fdp_get_string_variable(int form, const char *name, int occurrence, char *value,
        size_t size, int *variable_status) {
    return FDP_CALL_("FDP$XGET_STRING_VARIABLE", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence), FDP_BYTES_(value, size), FDP_OUT_(variable_status));
}
static inline int fdp_get_integer_variable(int form, const char *name, int occurrence,
        int64_t *value, int *variable_status) {
    return FDP_CALL_("FDP$XGET_INTEGER_VARIABLE", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence), FDP_OUT_(value), FDP_OUT_(variable_status));
}
static inline int fdp_get_real_variable(int form, const char *name, int occurrence, double *value,
        int *variable_status) {
    return FDP_CALL_("FDP$XGET_REAL_VARIABLE", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence), FDP_OUT_(value), FDP_OUT_(variable_status));
}
static inline int fdp_get_record(int form, void *record, size_t size, int *variable_status) {
    return FDP_CALL_("FDP$XGET_RECORD", FDP_IN_(form), FDP_BYTES_(record, size),
        FDP_OUT_(variable_status));
}
static inline int fdp_replace_string_variable(int form, const char *name, int occurrence,
        const char *value, int *variable_status) {
    return FDP_CALL_("FDP$XREPLACE_STRING_VARIABLE", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence), FDP_STRING_(value), FDP_OUT_(variable_status));
}
static inline int fdp_replace_integer_variable(int form, const char *name, int occurrence,
        int64_t value, int *variable_status) {
    return FDP_CALL_("FDP$XREPLACE_INTEGER_VARIABLE", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence), FDP_IN_(value), FDP_OUT_(variable_status));
}
static inline int fdp_replace_real_variable(int form, const char *name, int occurrence,
        double value, int *variable_status) {
    return FDP_CALL_("FDP$XREPLACE_REAL_VARIABLE", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence), FDP_IN_(value), FDP_OUT_(variable_status));
}
static inline int fdp_replace_record(int form, const void *record, size_t size,
        int *variable_status) {
    return FDP_CALL_("FDP$XREPLACE_RECORD", FDP_IN_(form), FDP_BYTES_(record, size),
        FDP_OUT_(variable_status));
}
static inline int fdp_reset_form(int form) {
    return FDP_CALL_("FDP$XRESET_FORM", FDP_IN_(form));
}
static inline int fdp_set_object_attribute(int form, const char *name, int occurrence,
        const char *display) {
    return FDP_CALL_("FDP$XSET_OBJECT_ATTRIBUTE", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence), FDP_STRING_(display));
}
static inline int fdp_reset_object_attribute(int form, const char *name, int occurrence) {
    return FDP_CALL_("FDP$XRESET_OBJECT_ATTRIBUTE", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence));
}
static inline int fdp_set_cursor_position(int form, const char *name, int occurrence,
        int character) {
    return FDP_CALL_("FDP$XSET_CURSOR_POSITION", FDP_IN_(form), FDP_STRING_(name),
        FDP_IN_(occurrence), FDP_IN_(character));
}
static inline int fdp_change_table_size(int form, const char *name, int count) {
    return FDP_CALL_("FDP$XCHANGE_TABLE_SIZE", FDP_IN_(form), FDP_STRING_(name), FDP_IN_(count));
}
static inline int fdp_set_line_mode(void) {
    return (int)goldkey_call("FDP$XSET_LINE_MODE", 0, 0);
}

/* Creating forms. */

static inline int fdp_create_form(const struct fdp_attribute *attributes, int *form) {
    return FDP_CALL_("create_form", FDP_OUT_(attributes), FDP_OUT_(form));
}
static inline int fdp_change_form(int form, const struct fdp_attribute *attributes) {
    return FDP_CALL_("change_form", FDP_IN_(form), FDP_OUT_(attributes));
}
static inline int fdp_copy_form(int form, int *copy) {
    return FDP_CALL_("copy_form", FDP_IN_(form), FDP_OUT_(copy));
}
static inline int fdp_edit_form(int form) {
    return FDP_CALL_("edit_form", FDP_IN_(form));
}
/* It gives the number of errors, and any part of their list. */
static inline int fdp_end_form(int form, int *errors, const char *path, char **part) {
    return FDP_CALL_("end_form", FDP_IN_(form), FDP_OUT_(errors), FDP_STRING_(path),
        FDP_OUT_(part));
}
static inline int fdp_create_variable(int form, const char *name,
        const struct fdp_attribute *attributes) {
    return FDP_CALL_("create_variable", FDP_IN_(form), FDP_STRING_(name), FDP_OUT_(attributes));
}
static inline int fdp_change_variable(int form, const char *name,
        const struct fdp_attribute *attributes) {
    return FDP_CALL_("change_variable", FDP_IN_(form), FDP_STRING_(name), FDP_OUT_(attributes));
}
static inline int fdp_delete_variable(int form, const char *name) {
    return FDP_CALL_("delete_variable", FDP_IN_(form), FDP_STRING_(name));
}
static inline int fdp_create_table(int form, const char *name,
        const struct fdp_attribute *attributes) {
    return FDP_CALL_("create_table", FDP_IN_(form), FDP_STRING_(name), FDP_OUT_(attributes));
}
static inline int fdp_change_table(int form, const char *name,
        const struct fdp_attribute *attributes) {
    return FDP_CALL_("change_table", FDP_IN_(form), FDP_STRING_(name), FDP_OUT_(attributes));
}
static inline int fdp_delete_table(int form, const char *name) {
    return FDP_CALL_("delete_table", FDP_IN_(form), FDP_STRING_(name));
}
static inline int fdp_create_object(int form, int x, int y, const char *kind,
        const struct fdp_attribute *attributes) {
    return FDP_CALL_("create_object", FDP_IN_(form), FDP_IN_(x), FDP_IN_(y), FDP_STRING_(kind),
        FDP_OUT_(attributes));
}
static inline int fdp_change_object(int form, int x, int y,
        const struct fdp_attribute *attributes) {
    return FDP_CALL_("change_object", FDP_IN_(form), FDP_IN_(x), FDP_IN_(y), FDP_OUT_(attributes));
}
static inline int fdp_delete_object(int form, int x, int y) {
    return FDP_CALL_("delete_object", FDP_IN_(form), FDP_IN_(x), FDP_IN_(y));
}
static inline int fdp_create_stored_object(int form, const char *name, int occurrence,
        const char *text) {
    return FDP_CALL_("create_stored_object", FDP_IN_(form), FDP_STRING_(name), FDP_IN_(occurrence),
        FDP_STRING_(text));
}
/* Its attributes are text and display. */
static inline int fdp_change_stored_object(int form, const char *name, int occurrence,
        const struct fdp_attribute *attributes) {
    return FDP_CALL_("change_stored_object", FDP_IN_(form), FDP_STRING_(name), FDP_IN_(occurrence),
        FDP_OUT_(attributes));
}
static inline int fdp_delete_stored_object(int form, const char *name, int occurrence) {
    return FDP_CALL_("delete_stored_object", FDP_IN_(form), FDP_STRING_(name), FDP_IN_(occurrence));
}
static inline int fdp_get_stored_object(int form, const char *name, int occurrence,
        const char *path, char **part) {
    return FDP_CALL_("get_stored_object", FDP_IN_(form), FDP_STRING_(name), FDP_IN_(occurrence),
        FDP_STRING_(path), FDP_OUT_(part));
}
static inline int fdp_change_form_record(int form, const struct fdp_attribute *attributes) {
    return FDP_CALL_("change_form_record", FDP_IN_(form), FDP_OUT_(attributes));
}
static inline int fdp_create_event_form(const struct fdp_attribute *events,
        const struct fdp_attribute *attributes, int *form) {
    return FDP_CALL_("create_event_form", FDP_OUT_(events), FDP_OUT_(attributes), FDP_OUT_(form));
}
static inline int fdp_create_design_form(const struct fdp_attribute *attributes, int *form) {
    return FDP_CALL_("create_design_form", FDP_OUT_(attributes), FDP_OUT_(form));
}
static inline int fdp_create_design_text(int target_form, int design_form) {
    return FDP_CALL_("create_design_text", FDP_IN_(target_form), FDP_IN_(design_form));
}
static inline int fdp_create_constant_text(int design_form, int target_form) {
    return FDP_CALL_("create_constant_text", FDP_IN_(design_form), FDP_IN_(target_form));
}
static inline int fdp_create_mark(int form, int start_x, int start_y, int end_x, int end_y) {
    return FDP_CALL_("create_mark", FDP_IN_(form), FDP_IN_(start_x), FDP_IN_(start_y),
        FDP_IN_(end_x), FDP_IN_(end_y));
}
static inline int fdp_delete_mark(int form) {
    return FDP_CALL_("delete_mark", FDP_IN_(form));
}
static inline int fdp_copy_area(int form, int x, int y, int width, int height, int to_x, int to_y) {
    return FDP_CALL_("copy_area", FDP_IN_(form), FDP_IN_(x), FDP_IN_(y), FDP_IN_(width),
        FDP_IN_(height), FDP_IN_(to_x), FDP_IN_(to_y));
}
static inline int fdp_move_area(int form, int x, int y, int width, int height, int to_x, int to_y) {
    return FDP_CALL_("move_area", FDP_IN_(form), FDP_IN_(x), FDP_IN_(y), FDP_IN_(width),
        FDP_IN_(height), FDP_IN_(to_x), FDP_IN_(to_y));
}
static inline int fdp_delete_area(int form, int x, int y, int width, int height) {
    return FDP_CALL_("delete_area", FDP_IN_(form), FDP_IN_(x), FDP_IN_(y), FDP_IN_(width),
        FDP_IN_(height));
}
static inline int fdp_get_form_attributes(int form, const char *path, char **part) {
    return FDP_CALL_("get_form_attributes", FDP_IN_(form), FDP_STRING_(path), FDP_OUT_(part));
}
/* kind is variable, table or object, or NULL for all three. */
static inline int fdp_get_form_names(int form, const char *kind, const char *path, char **part) {
    return FDP_CALL_("get_form_names", FDP_IN_(form), FDP_STRING_(kind), FDP_STRING_(path),
        FDP_OUT_(part));
}
static inline int fdp_get_form_objects(int form, const char *path, char **part) {
    return FDP_CALL_("get_form_objects", FDP_IN_(form), FDP_STRING_(path), FDP_OUT_(part));
}
static inline int fdp_get_object_attributes(int form, int x, int y, const char *path, char **part) {
    return FDP_CALL_("get_object_attributes", FDP_IN_(form), FDP_IN_(x), FDP_IN_(y),
        FDP_STRING_(path), FDP_OUT_(part));
}
static inline int fdp_get_variable_attributes(int form, const char *name, const char *path,
        char **part) {
    return FDP_CALL_("get_variable_attributes", FDP_IN_(form), FDP_STRING_(name), FDP_STRING_(path),
        FDP_OUT_(part));
}
static inline int fdp_get_table_attributes(int form, const char *name, const char *path,
        char **part) {
    return FDP_CALL_("get_table_attributes", FDP_IN_(form), FDP_STRING_(name), FDP_STRING_(path),
        FDP_OUT_(part));
}
static inline int fdp_get_record_attributes(int form, const char *path, char **part) {
    return FDP_CALL_("get_record_attributes", FDP_IN_(form), FDP_STRING_(path), FDP_OUT_(part));
}
static inline int fdp_convert_to_program_variable(const char *text, const char *type,
        const char *input_format, char **value, int *variable_status) {
    return FDP_CALL_("convert_to_program_variable", FDP_STRING_(text), FDP_STRING_(type),
        FDP_STRING_(input_format), FDP_OUT_(value), FDP_OUT_(variable_status));
}
/* Its attributes are value and output_format. */
static inline int fdp_convert_to_screen_variable(const struct fdp_attribute *attributes,
        char **text, int *variable_status) {
    return FDP_CALL_("convert_to_screen_variable", FDP_OUT_(attributes), FDP_OUT_(text),
        FDP_OUT_(variable_status));
}
static inline int fdp_write_form_definition(int form, char **source) {
    return FDP_CALL_("write_form_definition", FDP_IN_(form), FDP_OUT_(source));
}
static inline int fdp_write_record_definition(int form, const char *processor, char **text) {
    return FDP_CALL_("write_record_definition", FDP_IN_(form), FDP_STRING_(processor),
        FDP_OUT_(text));
}

#endif
