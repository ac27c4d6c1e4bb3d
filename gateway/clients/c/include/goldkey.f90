! Goldkey's calls, under DEC's names. Compile this with the program, with -fdollar-ok, and link
! with -lgoldkey. The manual is docs/calls.md.

! Builds the argument list that libgoldkey takes: see goldkey.h.
module goldkey_arguments
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: argument, invoke, by_reference, by_value, by_descriptor, by_type, routine

  type, bind(c) :: argument
    integer(c_intptr_t) :: address = 0
    integer(c_size_t) :: size = 0, kind = 0
  end type

  interface
    integer(c_int) function goldkey_call(name, count, list) bind(c)
      import
      character(kind=c_char) :: name(*)
      integer(c_size_t), value :: count
      type(argument) :: list(*)
    end function
  end interface

contains

  recursive integer function invoke(name, list)
    character(*) :: name
    type(argument) :: list(:)
    invoke = goldkey_call(name // c_null_char, size(list, kind=c_size_t), list)
  end function

  type(argument) function by_reference(x)
    type(*), dimension(..), optional, target :: x
    if (present(x)) by_reference = argument(transfer(c_loc(x), 0_c_intptr_t), sizeof(x), 0)
  end function

  type(argument) function by_value(x)
    integer, optional :: x
    if (present(x)) by_value = argument(x, 0, 1)
  end function

  type(argument) function by_descriptor(x)
    character(*), optional, target :: x
    if (present(x)) by_descriptor = argument(loc(x), len(x), 2)
  end function

  ! An integer or a string.
  type(argument) function by_type(x)
    class(*), optional, target :: x
    if (.not. present(x)) return
    select type (x)
    type is (integer)
      by_type = by_value(x)
    type is (character(*))
      by_type = by_descriptor(x)
    end select
  end function

  type(argument) function routine(x)
    procedure(), optional :: x
    if (present(x)) routine = argument(loc(x), 0, 0)
  end function
end module

module goldkey
  use goldkey_arguments
  implicit none
  private :: argument, invoke, by_reference, by_value, by_descriptor, by_type, routine

  integer, parameter :: TSS$_NORMAL = 133726217
  integer, parameter :: TSS$_PRKCHECK = 133726227
  integer, parameter :: TSS$_PRKNOCHECK = 133726235
  integer, parameter :: TSS$_NOIO = 133726467
  integer, parameter :: TSS$_NOOUTFILE = 133726475
  integer, parameter :: TSS$_TRAOFF = 133726483
  integer, parameter :: TSS$_TRAON = 133726491
  integer, parameter :: TSS$_BADFLAGS = 133726500
  integer, parameter :: TSS$_BUGCHECK = 133726508
  integer, parameter :: TSS$_CANCEL = 133726244
  integer, parameter :: TSS$_CANINPROG = 133726516
  integer, parameter :: TSS$_CONVERR = 133726260
  integer, parameter :: TSS$_COPYOUTERR = 133726524
  integer, parameter :: TSS$_DISFORERR = 133726372
  integer, parameter :: TSS$_ERROPNDEV = 133726532
  integer, parameter :: TSS$_ERROPNRLB = 133726540
  integer, parameter :: TSS$_ERROPNTRA = 133726548
  integer, parameter :: TSS$_HANGUP = 133726556
  integer, parameter :: TSS$_ILLDEVCHAR = 133726348
  integer, parameter :: TSS$_INSVIRMEM = 133726564
  integer, parameter :: TSS$_INVARG = 133726436
  integer, parameter :: TSS$_INVCHN = 133726572
  integer, parameter :: TSS$_INVDSC = 133726580
  integer, parameter :: TSS$_INVKEYID = 133726428
  integer, parameter :: TSS$_INVRLBID = 133726588
  integer, parameter :: TSS$_INVTXTLEN = 133726388
  integer, parameter :: TSS$_IOINPROG = 133726252
  integer, parameter :: TSS$_MULTFORM = 133726380
  integer, parameter :: TSS$_NONPRICHA = 133726396
  integer, parameter :: TSS$_REQMAJVERMIS = 133726620
  integer, parameter :: TSS$_REQMINVERMIS = 133726628
  integer, parameter :: TSS$_REQNOTFOU = 133726444
  integer, parameter :: TSS$_RLBINUSE = 133726596
  integer, parameter :: TSS$_RLBOBS = 133726604
  integer, parameter :: TSS$_SYNASTLVL = 133726612
  integer, parameter :: CLI$_PRESENT = 261401
  integer, parameter :: CLI$_DEFAULTED = 261409
  integer, parameter :: CLI$_LOCPRES = 261425
  integer, parameter :: CLI$_ABSENT = 229872
  integer, parameter :: CLI$_NEGATED = 229880
  integer, parameter :: CLI$_LOCNEG = 229936
  integer, parameter :: CLI$_COMMA = 261433
  integer, parameter :: CLI$_CONCAT = 261417
  integer, parameter :: CLI$_NOCOMD = 229552
  integer, parameter :: CLI$_ABVERB = 229384
  integer, parameter :: CLI$_IVVERB = 229520
  integer, parameter :: CLI$_IVQUAL = 229952
  integer, parameter :: CLI$_IVKEYW = 229472
  integer, parameter :: CLI$_CONFLICT = 229976
  integer, parameter :: CLI$_INSFPRM = 229448
  integer, parameter :: CLI$_MAXPARM = 229528
  integer, parameter :: CLI$_VALREQ = 229712
  integer, parameter :: CLI$_ENTNF = 231730
  integer, parameter :: CLI$_INVROUT = 231698
  integer, parameter :: CLI$_INVTAB = 231714
  integer, parameter :: CLI$_NORMAL = 196609
  integer, parameter :: SS$_ILLEFC = 236
  integer, parameter :: SS$_MSGNOTFND = 1569
  integer, parameter :: SS$_NORMAL = 1
  integer, parameter :: SS$_WASCLR = 1
  integer, parameter :: SS$_WASSET = 9
  integer, parameter :: SS$_BUFFEROVF = 1537
  integer, parameter :: RMS$_EOF = 98938

contains

  recursive integer function TSS$CANCEL(channel)
    type(*), dimension(..), target :: channel
    TSS$CANCEL = invoke('TSS$CANCEL', [by_reference(channel)])
  end function

  recursive integer function TSS$CLOSE(channel, clear_screen)
    type(*), dimension(..), target :: channel
    type(*), dimension(..), optional, target :: clear_screen
    TSS$CLOSE = invoke('TSS$CLOSE', [by_reference(channel), by_reference(clear_screen)])
  end function

  recursive integer function TSS$CLOSE_A(channel, rsb, efn, astadr, astprm, clear_screen)
    type(*), dimension(..), target :: channel
    type(*), dimension(..), optional, target :: rsb, efn, astprm, clear_screen
    procedure(), optional :: astadr
    TSS$CLOSE_A = invoke('TSS$CLOSE_A', [by_reference(channel), by_reference(rsb), &
        by_reference(efn), routine(astadr), by_reference(astprm), by_reference(clear_screen)])
  end function

  recursive integer function TSS$CLOSE_RLB(library_id)
    type(*), dimension(..), target :: library_id
    TSS$CLOSE_RLB = invoke('TSS$CLOSE_RLB', [by_reference(library_id)])
  end function

  recursive integer function TSS$COPY_SCREEN(channel, file_spec, append_flag)
    type(*), dimension(..), target :: channel
    character(*), optional, target :: file_spec
    type(*), dimension(..), optional, target :: append_flag
    TSS$COPY_SCREEN = invoke('TSS$COPY_SCREEN', [by_reference(channel), by_descriptor(file_spec), &
        by_reference(append_flag)])
  end function

  recursive integer function TSS$COPY_SCREEN_A(channel, rsb, efn, astadr, astprm, file_spec, &
      append_flag)
    type(*), dimension(..), target :: channel
    type(*), dimension(..), optional, target :: rsb, efn, astprm, append_flag
    procedure(), optional :: astadr
    character(*), optional, target :: file_spec
    TSS$COPY_SCREEN_A = invoke('TSS$COPY_SCREEN_A', [by_reference(channel), by_reference(rsb), &
        by_reference(efn), routine(astadr), by_reference(astprm), by_descriptor(file_spec), &
        by_reference(append_flag)])
  end function

  recursive integer function TSS$DECL_AFK(channel, key_id, key_efn, key_astadr, key_astprm)
    type(*), dimension(..), target :: channel, key_id
    type(*), dimension(..), optional, target :: key_efn, key_astprm
    procedure(), optional :: key_astadr
    TSS$DECL_AFK = invoke('TSS$DECL_AFK', [by_reference(channel), by_reference(key_id), &
        by_reference(key_efn), routine(key_astadr), by_reference(key_astprm)])
  end function

  recursive integer function TSS$DECL_AFK_A(channel, rsb, efn, astadr, astprm, key_id, key_efn, &
      key_astadr, key_astprm)
    type(*), dimension(..), target :: channel, key_id
    type(*), dimension(..), optional, target :: rsb, efn, astprm, key_efn, key_astprm
    procedure(), optional :: astadr, key_astadr
    TSS$DECL_AFK_A = invoke('TSS$DECL_AFK_A', [by_reference(channel), by_reference(rsb), &
        by_reference(efn), routine(astadr), by_reference(astprm), by_reference(key_id), &
        by_reference(key_efn), routine(key_astadr), by_reference(key_astprm)])
  end function

  recursive integer function TSS$OPEN(channel, device)
    type(*), dimension(..), target :: channel
    character(*), optional, target :: device
    TSS$OPEN = invoke('TSS$OPEN', [by_reference(channel), by_descriptor(device)])
  end function

  recursive integer function TSS$OPEN_A(channel, rsb, efn, astadr, astprm, device)
    type(*), dimension(..), target :: channel
    type(*), dimension(..), optional, target :: rsb, efn, astprm
    procedure(), optional :: astadr
    character(*), optional, target :: device
    TSS$OPEN_A = invoke('TSS$OPEN_A', [by_reference(channel), by_reference(rsb), &
        by_reference(efn), routine(astadr), by_reference(astprm), by_descriptor(device)])
  end function

  recursive integer function TSS$OPEN_RLB(rlb_file_spec, library_id)
    character(*), target :: rlb_file_spec
    type(*), dimension(..), target :: library_id
    TSS$OPEN_RLB = invoke('TSS$OPEN_RLB', [by_descriptor(rlb_file_spec), &
        by_reference(library_id)])
  end function

  recursive integer function TSS$READ_MSG_LINE(channel, response_text, message_prompt, &
      response_length)
    type(*), dimension(..), target :: channel
    character(*), target :: response_text
    character(*), optional, target :: message_prompt
    type(*), dimension(..), optional, target :: response_length
    TSS$READ_MSG_LINE = invoke('TSS$READ_MSG_LINE', [by_reference(channel), &
        by_descriptor(response_text), by_descriptor(message_prompt), &
        by_reference(response_length)])
  end function

  recursive integer function TSS$READ_MSG_LINE_A(channel, rsb, efn, astadr, astprm, &
      response_text, message_prompt, response_length)
    type(*), dimension(..), target :: channel
    type(*), dimension(..), optional, target :: rsb, efn, astprm, response_length
    procedure(), optional :: astadr
    character(*), target :: response_text
    character(*), optional, target :: message_prompt
    TSS$READ_MSG_LINE_A = invoke('TSS$READ_MSG_LINE_A', [by_reference(channel), &
        by_reference(rsb), by_reference(efn), routine(astadr), by_reference(astprm), &
        by_descriptor(response_text), by_descriptor(message_prompt), &
        by_reference(response_length)])
  end function

  recursive integer function TSS$REQUEST(channel, library_id, request_name, record1, record2, &
      record3, record4, record5, record6, record7, record8, record9, record10, record11, &
      record12, record13, record14, record15, record16)
    type(*), dimension(..), target :: channel, library_id
    character(*), target :: request_name
    type(*), dimension(..), optional, target :: record1, record2, record3, record4, record5, &
        record6, record7, record8, record9, record10, record11, record12, record13, record14, &
        record15, record16
    TSS$REQUEST = invoke('TSS$REQUEST', [by_reference(channel), by_reference(library_id), &
        by_descriptor(request_name), by_reference(record1), by_reference(record2), &
        by_reference(record3), by_reference(record4), by_reference(record5), &
        by_reference(record6), by_reference(record7), by_reference(record8), &
        by_reference(record9), by_reference(record10), by_reference(record11), &
        by_reference(record12), by_reference(record13), by_reference(record14), &
        by_reference(record15), by_reference(record16)])
  end function

  recursive integer function TSS$REQUEST_A(channel, rsb, efn, astadr, astprm, library_id, &
      request_name, record1, record2, record3, record4, record5, record6, record7, record8, &
      record9, record10, record11, record12, record13, record14, record15, record16)
    type(*), dimension(..), target :: channel, library_id
    type(*), dimension(..), optional, target :: rsb, efn, astprm, record1, record2, record3, &
        record4, record5, record6, record7, record8, record9, record10, record11, record12, &
        record13, record14, record15, record16
    procedure(), optional :: astadr
    character(*), target :: request_name
    TSS$REQUEST_A = invoke('TSS$REQUEST_A', [by_reference(channel), by_reference(rsb), &
        by_reference(efn), routine(astadr), by_reference(astprm), by_reference(library_id), &
        by_descriptor(request_name), by_reference(record1), by_reference(record2), &
        by_reference(record3), by_reference(record4), by_reference(record5), &
        by_reference(record6), by_reference(record7), by_reference(record8), &
        by_reference(record9), by_reference(record10), by_reference(record11), &
        by_reference(record12), by_reference(record13), by_reference(record14), &
        by_reference(record15), by_reference(record16)])
  end function

  recursive integer function TSS$SIGNAL()
    TSS$SIGNAL = invoke('TSS$SIGNAL', [argument ::])
  end function

  recursive integer function TSS$TRACE_OFF()
    TSS$TRACE_OFF = invoke('TSS$TRACE_OFF', [argument ::])
  end function

  recursive integer function TSS$TRACE_ON()
    TSS$TRACE_ON = invoke('TSS$TRACE_ON', [argument ::])
  end function

  recursive integer function TSS$UNDECL_AFK(channel, key_id)
    type(*), dimension(..), target :: channel, key_id
    TSS$UNDECL_AFK = invoke('TSS$UNDECL_AFK', [by_reference(channel), by_reference(key_id)])
  end function

  recursive integer function TSS$UNDECL_AFK_A(channel, rsb, efn, astadr, astprm, key_id)
    type(*), dimension(..), target :: channel, key_id
    type(*), dimension(..), optional, target :: rsb, efn, astprm
    procedure(), optional :: astadr
    TSS$UNDECL_AFK_A = invoke('TSS$UNDECL_AFK_A', [by_reference(channel), by_reference(rsb), &
        by_reference(efn), routine(astadr), by_reference(astprm), by_reference(key_id)])
  end function

  recursive integer function TSS$WRITE_BRKTHRU(channel, message_text, bell_flag)
    type(*), dimension(..), target :: channel
    character(*), target :: message_text
    type(*), dimension(..), optional, target :: bell_flag
    TSS$WRITE_BRKTHRU = invoke('TSS$WRITE_BRKTHRU', [by_reference(channel), &
        by_descriptor(message_text), by_reference(bell_flag)])
  end function

  recursive integer function TSS$WRITE_BRKTHRU_A(channel, rsb, efn, astadr, astprm, message_text, &
      bell_flag)
    type(*), dimension(..), target :: channel
    type(*), dimension(..), optional, target :: rsb, efn, astprm, bell_flag
    procedure(), optional :: astadr
    character(*), target :: message_text
    TSS$WRITE_BRKTHRU_A = invoke('TSS$WRITE_BRKTHRU_A', [by_reference(channel), &
        by_reference(rsb), by_reference(efn), routine(astadr), by_reference(astprm), &
        by_descriptor(message_text), by_reference(bell_flag)])
  end function

  recursive integer function TSS$WRITE_MSG_LINE(channel, message_text)
    type(*), dimension(..), target :: channel
    character(*), target :: message_text
    TSS$WRITE_MSG_LINE = invoke('TSS$WRITE_MSG_LINE', [by_reference(channel), &
        by_descriptor(message_text)])
  end function

  recursive integer function TSS$WRITE_MSG_LINE_A(channel, rsb, efn, astadr, astprm, &
      message_text)
    type(*), dimension(..), target :: channel
    type(*), dimension(..), optional, target :: rsb, efn, astprm
    procedure(), optional :: astadr
    character(*), target :: message_text
    TSS$WRITE_MSG_LINE_A = invoke('TSS$WRITE_MSG_LINE_A', [by_reference(channel), &
        by_reference(rsb), by_reference(efn), routine(astadr), by_reference(astprm), &
        by_descriptor(message_text)])
  end function

  recursive integer function CLI$DCL_PARSE(command_string, table, param_routine, prompt_routine, &
      prompt_string)
    character(*), optional, target :: command_string, prompt_string
    character(*), target :: table
    class(*), optional, target :: param_routine, prompt_routine
    CLI$DCL_PARSE = invoke('CLI$DCL_PARSE', [by_descriptor(command_string), by_descriptor(table), &
        by_type(param_routine), by_type(prompt_routine), by_descriptor(prompt_string)])
  end function

  recursive integer function CLI$PRESENT(entity)
    character(*), target :: entity
    CLI$PRESENT = invoke('CLI$PRESENT', [by_descriptor(entity)])
  end function

  recursive integer function CLI$GET_VALUE(entity, retdesc, retlength)
    character(*), target :: entity, retdesc
    type(*), dimension(..), optional, target :: retlength
    CLI$GET_VALUE = invoke('CLI$GET_VALUE', [by_descriptor(entity), by_descriptor(retdesc), &
        by_reference(retlength)])
  end function

  recursive integer function CLI$DISPATCH(userarg)
    type(*), dimension(..), optional, target :: userarg
    CLI$DISPATCH = invoke('CLI$DISPATCH', [by_reference(userarg)])
  end function

  recursive integer function LIB$PUT_OUTPUT(message_string)
    character(*), target :: message_string
    LIB$PUT_OUTPUT = invoke('LIB$PUT_OUTPUT', [by_descriptor(message_string)])
  end function

  recursive integer function LIB$GET_INPUT(resultant_string, prompt_string, resultant_length)
    character(*), target :: resultant_string
    character(*), optional, target :: prompt_string
    type(*), dimension(..), optional, target :: resultant_length
    LIB$GET_INPUT = invoke('LIB$GET_INPUT', [by_descriptor(resultant_string), &
        by_descriptor(prompt_string), by_reference(resultant_length)])
  end function

  recursive integer function LIB$GET_EF(efn)
    type(*), dimension(..), target :: efn
    LIB$GET_EF = invoke('LIB$GET_EF', [by_reference(efn)])
  end function

  recursive integer function LIB$FREE_EF(efn)
    type(*), dimension(..), target :: efn
    LIB$FREE_EF = invoke('LIB$FREE_EF', [by_reference(efn)])
  end function

  recursive subroutine LIB$SIGNAL(condition, count, fao1, fao2, fao3, fao4, fao5, fao6)
    integer :: condition
    integer, optional :: count
    class(*), optional, target :: fao1, fao2, fao3, fao4, fao5, fao6
    integer :: status
    status = invoke('LIB$SIGNAL', [by_value(condition), by_value(count), by_type(fao1), &
        by_type(fao2), by_type(fao3), by_type(fao4), by_type(fao5), by_type(fao6)])
  end subroutine

  recursive subroutine LIB$STOP(condition, count, fao1, fao2, fao3, fao4, fao5, fao6)
    integer :: condition
    integer, optional :: count
    class(*), optional, target :: fao1, fao2, fao3, fao4, fao5, fao6
    integer :: status
    status = invoke('LIB$STOP', [by_value(condition), by_value(count), by_type(fao1), &
        by_type(fao2), by_type(fao3), by_type(fao4), by_type(fao5), by_type(fao6)])
  end subroutine

  recursive integer function SYS$GETMSG(msgid, msglen, bufadr, flags, outadr)
    integer :: msgid
    type(*), dimension(..), optional, target :: msglen, outadr
    character(*), target :: bufadr
    integer, optional :: flags
    SYS$GETMSG = invoke('SYS$GETMSG', [by_value(msgid), by_reference(msglen), &
        by_descriptor(bufadr), by_value(flags), by_reference(outadr)])
  end function

  recursive integer function SYS$SETEF(efn)
    integer :: efn
    SYS$SETEF = invoke('SYS$SETEF', [by_value(efn)])
  end function

  recursive integer function SYS$CLREF(efn)
    integer :: efn
    SYS$CLREF = invoke('SYS$CLREF', [by_value(efn)])
  end function

  recursive integer function SYS$READEF(efn, state)
    integer :: efn
    type(*), dimension(..), optional, target :: state
    SYS$READEF = invoke('SYS$READEF', [by_value(efn), by_reference(state)])
  end function

  recursive integer function SYS$WAITFR(efn)
    integer :: efn
    SYS$WAITFR = invoke('SYS$WAITFR', [by_value(efn)])
  end function

  recursive integer function SYS$WFLOR(efn, mask)
    integer :: efn, mask
    SYS$WFLOR = invoke('SYS$WFLOR', [by_value(efn), by_value(mask)])
  end function

  recursive integer function SYS$HIBER()
    SYS$HIBER = invoke('SYS$HIBER', [argument ::])
  end function

  recursive integer function SYS$WAKE()
    SYS$WAKE = invoke('SYS$WAKE', [argument ::])
  end function

  recursive integer function GOLDKEY$RECORD_FORMAT(words)
    character(*), target :: words
    GOLDKEY$RECORD_FORMAT = invoke('GOLDKEY$RECORD_FORMAT', [by_descriptor(words)])
  end function
end module
