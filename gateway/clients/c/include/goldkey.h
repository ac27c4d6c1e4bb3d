/* Goldkey's calls, under DEC's names. Link with -lgoldkey. The manual is docs/calls.md.
 *
 * Each call is a macro that builds an argument list, as a VAX's CALLS did, with the size of whatever
 * each argument points to. It needs GCC or Clang. Give 0 for an argument that is left out, or end
 * the list early. Each gives a condition value, which is odd for success. */

#ifndef GOLDKEY_H
#define GOLDKEY_H

#include <stddef.h>
#include <stdint.h>

/* Strings. A dynamic string's characters come from malloc, and are the program's to free. */

#define DSC$K_DTYPE_T 14
#define DSC$K_CLASS_S 1
#define DSC$K_CLASS_D 2

#define GOLDKEY_DESCRIPTOR_(name) \
    struct name { \
        unsigned short dsc$w_length; \
        unsigned char dsc$b_dtype, dsc$b_class; \
        char *dsc$a_pointer; \
    }
GOLDKEY_DESCRIPTOR_(dsc$descriptor);
GOLDKEY_DESCRIPTOR_(dsc$descriptor_s);
GOLDKEY_DESCRIPTOR_(dsc$descriptor_d);

#define $DESCRIPTOR(name, string) \
    struct dsc$descriptor_s name = {sizeof(string) - 1, DSC$K_DTYPE_T, DSC$K_CLASS_S, string}

/* The argument list, through which any other language can make the calls too. */

struct goldkey_argument {
    void *address; /* or the value; zero if it is left out */
    size_t size;   /* in bytes; 0 if it is not known */
    size_t kind;   /* 0 by reference or descriptor, 1 by value, 2 the characters of a string */
};

unsigned int goldkey_call(const char *name, size_t count, const struct goldkey_argument *list);

#define GOLDKEY_IS_POINTER_(x) (__builtin_classify_type(x) == __builtin_classify_type((void *)0))
#define GOLDKEY_POINTER_(x) __builtin_choose_expr(GOLDKEY_IS_POINTER_(x), (x), (void *)0)
#define GOLDKEY_SIZE_(p) _Generic((p), void *: 0, const void *: 0, default: sizeof *(p))
#define GOLDKEY_ONE_(x) \
    {(void *)(uintptr_t)(x), GOLDKEY_SIZE_(GOLDKEY_POINTER_(x)), !GOLDKEY_IS_POINTER_(x)}
#define GOLDKEY_SIX_(a, b, c, d, e, f) \
    GOLDKEY_ONE_(a), GOLDKEY_ONE_(b), GOLDKEY_ONE_(c), GOLDKEY_ONE_(d), GOLDKEY_ONE_(e), \
    GOLDKEY_ONE_(f)
#define GOLDKEY_LIST_(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, ...) \
    GOLDKEY_SIX_(a, b, c, d, e, f), GOLDKEY_SIX_(g, h, i, j, k, l), \
    GOLDKEY_SIX_(m, n, o, p, q, r), GOLDKEY_SIX_(s, t, u, v, w, x)
#define GOLDKEY_CALL(name, ...) \
    (__extension__ goldkey_call(name, 24, (struct goldkey_argument[]){GOLDKEY_LIST_(__VA_ARGS__, \
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)}))

/* The calls. & is by reference, $ is by descriptor, and [] may be left out.
 * ASYNC stands for [&rsb], [&efn], [astadr], [astprm]. */

/* &channel */
#define TSS$CANCEL(...) GOLDKEY_CALL("TSS$CANCEL", __VA_ARGS__)
/* &channel, [&clear_screen] */
#define TSS$CLOSE(...) GOLDKEY_CALL("TSS$CLOSE", __VA_ARGS__)
/* &channel, ASYNC, [&clear_screen] */
#define TSS$CLOSE_A(...) GOLDKEY_CALL("TSS$CLOSE_A", __VA_ARGS__)
/* &library_id */
#define TSS$CLOSE_RLB(...) GOLDKEY_CALL("TSS$CLOSE_RLB", __VA_ARGS__)
/* &channel, [$file_spec], [&append_flag] */
#define TSS$COPY_SCREEN(...) GOLDKEY_CALL("TSS$COPY_SCREEN", __VA_ARGS__)
/* &channel, ASYNC, [$file_spec], [&append_flag] */
#define TSS$COPY_SCREEN_A(...) GOLDKEY_CALL("TSS$COPY_SCREEN_A", __VA_ARGS__)
/* &channel, &key_id, [&key_efn], [key_astadr], [key_astprm] */
#define TSS$DECL_AFK(...) GOLDKEY_CALL("TSS$DECL_AFK", __VA_ARGS__)
/* &channel, ASYNC, &key_id, [&key_efn], [key_astadr], [key_astprm] */
#define TSS$DECL_AFK_A(...) GOLDKEY_CALL("TSS$DECL_AFK_A", __VA_ARGS__)
/* &channel, [$device] */
#define TSS$OPEN(...) GOLDKEY_CALL("TSS$OPEN", __VA_ARGS__)
/* &channel, ASYNC, [$device] */
#define TSS$OPEN_A(...) GOLDKEY_CALL("TSS$OPEN_A", __VA_ARGS__)
/* $rlb_file_spec, &library_id */
#define TSS$OPEN_RLB(...) GOLDKEY_CALL("TSS$OPEN_RLB", __VA_ARGS__)
/* &channel, $response_text, [$message_prompt], [&response_length] */
#define TSS$READ_MSG_LINE(...) GOLDKEY_CALL("TSS$READ_MSG_LINE", __VA_ARGS__)
/* &channel, ASYNC, $response_text, [$message_prompt], [&response_length] */
#define TSS$READ_MSG_LINE_A(...) GOLDKEY_CALL("TSS$READ_MSG_LINE_A", __VA_ARGS__)
/* &channel, &library_id, $request_name, [&record...] */
#define TSS$REQUEST(...) GOLDKEY_CALL("TSS$REQUEST", __VA_ARGS__)
/* &channel, ASYNC, &library_id, $request_name, [&record...] */
#define TSS$REQUEST_A(...) GOLDKEY_CALL("TSS$REQUEST_A", __VA_ARGS__)
#define TSS$SIGNAL() goldkey_call("TSS$SIGNAL", 0, 0)
#define TSS$TRACE_OFF() goldkey_call("TSS$TRACE_OFF", 0, 0)
#define TSS$TRACE_ON() goldkey_call("TSS$TRACE_ON", 0, 0)
/* &channel, &key_id */
#define TSS$UNDECL_AFK(...) GOLDKEY_CALL("TSS$UNDECL_AFK", __VA_ARGS__)
/* &channel, ASYNC, &key_id */
#define TSS$UNDECL_AFK_A(...) GOLDKEY_CALL("TSS$UNDECL_AFK_A", __VA_ARGS__)
/* &channel, $message_text, [&bell_flag] */
#define TSS$WRITE_BRKTHRU(...) GOLDKEY_CALL("TSS$WRITE_BRKTHRU", __VA_ARGS__)
/* &channel, ASYNC, $message_text, [&bell_flag] */
#define TSS$WRITE_BRKTHRU_A(...) GOLDKEY_CALL("TSS$WRITE_BRKTHRU_A", __VA_ARGS__)
/* &channel, $message_text */
#define TSS$WRITE_MSG_LINE(...) GOLDKEY_CALL("TSS$WRITE_MSG_LINE", __VA_ARGS__)
/* &channel, ASYNC, $message_text */
#define TSS$WRITE_MSG_LINE_A(...) GOLDKEY_CALL("TSS$WRITE_MSG_LINE_A", __VA_ARGS__)
/* [$command_string], $table, [param_routine], [prompt_routine], [$prompt_string] */
#define CLI$DCL_PARSE(...) GOLDKEY_CALL("CLI$DCL_PARSE", __VA_ARGS__)
/* $entity */
#define CLI$PRESENT(...) GOLDKEY_CALL("CLI$PRESENT", __VA_ARGS__)
/* $entity, $retdesc, [&retlength] */
#define CLI$GET_VALUE(...) GOLDKEY_CALL("CLI$GET_VALUE", __VA_ARGS__)
/* [userarg] */
#define CLI$DISPATCH(...) GOLDKEY_CALL("CLI$DISPATCH", __VA_ARGS__ + 0)
/* $message_string */
#define LIB$PUT_OUTPUT(...) GOLDKEY_CALL("LIB$PUT_OUTPUT", __VA_ARGS__)
/* $resultant_string, [$prompt_string], [&resultant_length] */
#define LIB$GET_INPUT(...) GOLDKEY_CALL("LIB$GET_INPUT", __VA_ARGS__)
/* &efn */
#define LIB$GET_EF(...) GOLDKEY_CALL("LIB$GET_EF", __VA_ARGS__)
/* &efn */
#define LIB$FREE_EF(...) GOLDKEY_CALL("LIB$FREE_EF", __VA_ARGS__)
/* condition, [count], [fao...] */
#define LIB$SIGNAL(...) GOLDKEY_CALL("LIB$SIGNAL", __VA_ARGS__)
/* condition, [count], [fao...] */
#define LIB$STOP(...) GOLDKEY_CALL("LIB$STOP", __VA_ARGS__)
/* msgid, [&msglen], $bufadr, [flags], [&outadr] */
#define SYS$GETMSG(...) GOLDKEY_CALL("SYS$GETMSG", __VA_ARGS__)
/* efn */
#define SYS$SETEF(...) GOLDKEY_CALL("SYS$SETEF", __VA_ARGS__)
/* efn */
#define SYS$CLREF(...) GOLDKEY_CALL("SYS$CLREF", __VA_ARGS__)
/* efn, [&state] */
#define SYS$READEF(...) GOLDKEY_CALL("SYS$READEF", __VA_ARGS__)
/* efn */
#define SYS$WAITFR(...) GOLDKEY_CALL("SYS$WAITFR", __VA_ARGS__)
/* efn, mask */
#define SYS$WFLOR(...) GOLDKEY_CALL("SYS$WFLOR", __VA_ARGS__)
#define SYS$HIBER() goldkey_call("SYS$HIBER", 0, 0)
#define SYS$WAKE(...) goldkey_call("SYS$WAKE", 0, 0)
/* $name, routine */
#define GOLDKEY$PROCEDURE(...) GOLDKEY_CALL("GOLDKEY$PROCEDURE", __VA_ARGS__)
/* begin, commit, abort, [prepare, recover] */
#define GOLDKEY$STORE(...) GOLDKEY_CALL("GOLDKEY$STORE", __VA_ARGS__)
#define GOLDKEY$SERVE() GOLDKEY_CALL("GOLDKEY$SERVE", 0)
/* $words */
#define GOLDKEY$RECORD_FORMAT(...) GOLDKEY_CALL("GOLDKEY$RECORD_FORMAT", __VA_ARGS__)

/* Given to CLI$DCL_PARSE as a routine, it lets that call prompt. */
enum { LIB$GET_INPUT = 1 };

/* VMS's linker ignored letter case. */

#define tss$cancel TSS$CANCEL
#define tss$close TSS$CLOSE
#define tss$close_a TSS$CLOSE_A
#define tss$close_rlb TSS$CLOSE_RLB
#define tss$copy_screen TSS$COPY_SCREEN
#define tss$copy_screen_a TSS$COPY_SCREEN_A
#define tss$decl_afk TSS$DECL_AFK
#define tss$decl_afk_a TSS$DECL_AFK_A
#define tss$open TSS$OPEN
#define tss$open_a TSS$OPEN_A
#define tss$open_rlb TSS$OPEN_RLB
#define tss$read_msg_line TSS$READ_MSG_LINE
#define tss$read_msg_line_a TSS$READ_MSG_LINE_A
#define tss$request TSS$REQUEST
#define tss$request_a TSS$REQUEST_A
#define tss$signal TSS$SIGNAL
#define tss$trace_off TSS$TRACE_OFF
#define tss$trace_on TSS$TRACE_ON
#define tss$undecl_afk TSS$UNDECL_AFK
#define tss$undecl_afk_a TSS$UNDECL_AFK_A
#define tss$write_brkthru TSS$WRITE_BRKTHRU
#define tss$write_brkthru_a TSS$WRITE_BRKTHRU_A
#define tss$write_msg_line TSS$WRITE_MSG_LINE
#define tss$write_msg_line_a TSS$WRITE_MSG_LINE_A
#define cli$dcl_parse CLI$DCL_PARSE
#define cli$present CLI$PRESENT
#define cli$get_value CLI$GET_VALUE
#define cli$dispatch CLI$DISPATCH
#define lib$put_output LIB$PUT_OUTPUT
#define lib$get_input LIB$GET_INPUT
#define lib$get_ef LIB$GET_EF
#define lib$free_ef LIB$FREE_EF
#define lib$signal LIB$SIGNAL
#define lib$stop LIB$STOP
#define sys$getmsg SYS$GETMSG
#define sys$setef SYS$SETEF
#define sys$clref SYS$CLREF
#define sys$readef SYS$READEF
#define sys$waitfr SYS$WAITFR
#define sys$wflor SYS$WFLOR
#define sys$hiber SYS$HIBER
#define sys$wake SYS$WAKE
#define goldkey$procedure GOLDKEY$PROCEDURE
#define goldkey$store GOLDKEY$STORE
#define goldkey$serve GOLDKEY$SERVE
#define goldkey$record_format GOLDKEY$RECORD_FORMAT

/* Condition values. */

#define TSS$_NORMAL 133726217
#define TSS$_PRKCHECK 133726227
#define TSS$_PRKNOCHECK 133726235
#define TSS$_NOIO 133726467
#define TSS$_NOOUTFILE 133726475
#define TSS$_TRAOFF 133726483
#define TSS$_TRAON 133726491
#define TSS$_BADFLAGS 133726500
#define TSS$_BUGCHECK 133726508
#define TSS$_CANCEL 133726244
#define TSS$_CANINPROG 133726516
#define TSS$_CONVERR 133726260
#define TSS$_COPYOUTERR 133726524
#define TSS$_DISFORERR 133726372
#define TSS$_ERROPNDEV 133726532
#define TSS$_ERROPNRLB 133726540
#define TSS$_ERROPNTRA 133726548
#define TSS$_HANGUP 133726556
#define TSS$_ILLDEVCHAR 133726348
#define TSS$_INSVIRMEM 133726564
#define TSS$_INVARG 133726436
#define TSS$_INVCHN 133726572
#define TSS$_INVDSC 133726580
#define TSS$_INVKEYID 133726428
#define TSS$_INVRLBID 133726588
#define TSS$_INVTXTLEN 133726388
#define TSS$_IOINPROG 133726252
#define TSS$_MULTFORM 133726380
#define TSS$_NONPRICHA 133726396
#define TSS$_REQMAJVERMIS 133726620
#define TSS$_REQMINVERMIS 133726628
#define TSS$_REQNOTFOU 133726444
#define TSS$_RLBINUSE 133726596
#define TSS$_RLBOBS 133726604
#define TSS$_SYNASTLVL 133726612
#define CLI$_PRESENT 261401
#define CLI$_DEFAULTED 261409
#define CLI$_LOCPRES 261425
#define CLI$_ABSENT 229872
#define CLI$_NEGATED 229880
#define CLI$_LOCNEG 229936
#define CLI$_COMMA 261433
#define CLI$_CONCAT 261417
#define CLI$_NOCOMD 229552
#define CLI$_ABVERB 229384
#define CLI$_IVVERB 229520
#define CLI$_IVQUAL 229952
#define CLI$_IVKEYW 229472
#define CLI$_CONFLICT 229976
#define CLI$_INSFPRM 229448
#define CLI$_MAXPARM 229528
#define CLI$_VALREQ 229712
#define CLI$_ENTNF 231730
#define CLI$_INVROUT 231698
#define CLI$_INVTAB 231714
#define CLI$_NORMAL 196609
#define SS$_ILLEFC 236
#define SS$_MSGNOTFND 1569
#define SS$_NORMAL 1
#define SS$_WASCLR 1
#define SS$_WASSET 9
#define SS$_BUFFEROVF 1537
#define RMS$_EOF 98938

#endif
