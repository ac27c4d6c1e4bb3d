! Screen Formatting's subroutines, under the aliases of the deck FDP$FORTRAN_ALIASES. A program
! needs no USE or INCLUDE. Compile goldkey.f90, this and the program with -fdollar-ok
! -fdefault-integer-8 -fdefault-real-8, and link with -lgoldkey. The manual is
! docs/formatting-languages.md.

! No compiler checks a call of an external subroutine, so a word must have 64 bits, as on a CYBER.
module goldkey_word_size
  integer, parameter :: add_fdefault_integer_8_and_fdefault_real_8 = &
      1 / merge(1, 0, kind(0) == 8 .and. kind(0.0) == 8)
end module

subroutine FDOPEN(fname, iform, istat)
  use goldkey_arguments
  character(*), target :: fname
  integer, target :: iform, istat
  istat = invoke('FDP$XOPEN_FORM', [by_descriptor(fname), by_reference(iform)])
end subroutine

subroutine FDADD(iform, istat)
  use goldkey_arguments
  integer, target :: iform, istat
  istat = invoke('FDP$XADD_FORM', [by_reference(iform)])
end subroutine

subroutine FDCOM(iaform, icform, istat)
  use goldkey_arguments
  integer, target :: iaform, icform, istat
  istat = invoke('FDP$XCOMBINE_FORM', [by_reference(iaform), by_reference(icform)])
end subroutine

subroutine FDDEL(iform, istat)
  use goldkey_arguments
  integer, target :: iform, istat
  istat = invoke('FDP$XDELETE_FORM', [by_reference(iform)])
end subroutine

subroutine FDCLOS(iform, istat)
  use goldkey_arguments
  integer, target :: iform, istat
  istat = invoke('FDP$XCLOSE_FORM', [by_reference(iform)])
end subroutine

subroutine FDPOS(iform, isx, isy, istat)
  use goldkey_arguments
  integer, target :: iform, isx, isy, istat
  istat = invoke('FDP$XPOSITION_FORM', [by_reference(iform), by_reference(isx), &
      by_reference(isy)])
end subroutine

subroutine FDPUSH(istat)
  use goldkey_arguments
  integer, target :: istat
  istat = invoke('FDP$XPUSH_FORMS', [argument ::])
end subroutine

subroutine FDPOP(istat)
  use goldkey_arguments
  integer, target :: istat
  istat = invoke('FDP$XPOP_FORMS', [argument ::])
end subroutine

subroutine FDREAD(istat)
  use goldkey_arguments
  integer, target :: istat
  istat = invoke('FDP$XREAD_FORMS', [argument ::])
end subroutine

subroutine FDSHOW(istat)
  use goldkey_arguments
  integer, target :: istat
  istat = invoke('FDP$XSHOW_FORMS', [argument ::])
end subroutine

subroutine FDGETE(ename, normal, isx, isy, iform, ifx, ify, iet, oname, ioccur, icp, iot, iox, &
      ioy, last, istat)
  use goldkey_arguments
  character(*), target :: ename, normal, oname, last
  integer, target :: isx, isy, iform, ifx, ify, iet, ioccur, icp, iot, iox, ioy, istat
  istat = invoke('FDP$XGET_NEXT_EVENT', [by_descriptor(ename), by_descriptor(normal), &
      by_reference(isx), by_reference(isy), by_reference(iform), by_reference(ifx), &
      by_reference(ify), by_reference(iet), by_descriptor(oname), by_reference(ioccur), &
      by_reference(icp), by_reference(iot), by_reference(iox), by_reference(ioy), &
      by_descriptor(last)])
end subroutine

subroutine FDGETS(iform, vname, ioccur, cvar, ivstat, istat)
  use goldkey_arguments
  character(*), target :: vname, cvar
  integer, target :: iform, ioccur, ivstat, istat
  istat = invoke('FDP$XGET_STRING_VARIABLE', [by_reference(iform), by_descriptor(vname), &
      by_reference(ioccur), by_descriptor(cvar), by_reference(ivstat)])
end subroutine

subroutine FDGETI(iform, vname, ioccur, ivar, ivstat, istat)
  use goldkey_arguments
  character(*), target :: vname
  integer, target :: iform, ioccur, ivar, ivstat, istat
  istat = invoke('FDP$XGET_INTEGER_VARIABLE', [by_reference(iform), by_descriptor(vname), &
      by_reference(ioccur), by_reference(ivar), by_reference(ivstat)])
end subroutine

subroutine FDGETR(iform, vname, ioccur, var, ivstat, istat)
  use goldkey_arguments
  character(*), target :: vname
  integer, target :: iform, ioccur, ivstat, istat
  real, target :: var
  istat = invoke('FDP$XGET_REAL_VARIABLE', [by_reference(iform), by_descriptor(vname), &
      by_reference(ioccur), by_reference(var), by_reference(ivstat)])
end subroutine

subroutine FDGET(iform, record, ivstat, istat)
  use goldkey_arguments
  character(*), target :: record
  integer, target :: iform, ivstat, istat
  istat = invoke('FDP$XGET_RECORD', [by_reference(iform), by_descriptor(record), &
      by_reference(ivstat)])
end subroutine

subroutine FDREPS(iform, vname, ioccur, cvar, ivstat, istat)
  use goldkey_arguments
  character(*), target :: vname, cvar
  integer, target :: iform, ioccur, ivstat, istat
  istat = invoke('FDP$XREPLACE_STRING_VARIABLE', [by_reference(iform), by_descriptor(vname), &
      by_reference(ioccur), by_descriptor(cvar), by_reference(ivstat)])
end subroutine

subroutine FDREPI(iform, vname, ioccur, ivar, ivstat, istat)
  use goldkey_arguments
  character(*), target :: vname
  integer, target :: iform, ioccur, ivar, ivstat, istat
  istat = invoke('FDP$XREPLACE_INTEGER_VARIABLE', [by_reference(iform), by_descriptor(vname), &
      by_reference(ioccur), by_reference(ivar), by_reference(ivstat)])
end subroutine

subroutine FDREPR(iform, vname, ioccur, var, ivstat, istat)
  use goldkey_arguments
  character(*), target :: vname
  integer, target :: iform, ioccur, ivstat, istat
  real, target :: var
  istat = invoke('FDP$XREPLACE_REAL_VARIABLE', [by_reference(iform), by_descriptor(vname), &
      by_reference(ioccur), by_reference(var), by_reference(ivstat)])
end subroutine

subroutine FDREP(iform, record, ivstat, istat)
  use goldkey_arguments
  character(*), target :: record
  integer, target :: iform, ivstat, istat
  istat = invoke('FDP$XREPLACE_RECORD', [by_reference(iform), by_descriptor(record), &
      by_reference(ivstat)])
end subroutine

subroutine FDRESF(iform, istat)
  use goldkey_arguments
  integer, target :: iform, istat
  istat = invoke('FDP$XRESET_FORM', [by_reference(iform)])
end subroutine

subroutine FDSETO(iform, oname, ioccur, aname, istat)
  use goldkey_arguments
  character(*), target :: oname, aname
  integer, target :: iform, ioccur, istat
  istat = invoke('FDP$XSET_OBJECT_ATTRIBUTE', [by_reference(iform), by_descriptor(oname), &
      by_reference(ioccur), by_descriptor(aname)])
end subroutine

subroutine FDRESO(iform, oname, ioccur, istat)
  use goldkey_arguments
  character(*), target :: oname
  integer, target :: iform, ioccur, istat
  istat = invoke('FDP$XRESET_OBJECT_ATTRIBUTE', [by_reference(iform), by_descriptor(oname), &
      by_reference(ioccur)])
end subroutine

subroutine FDSETC(iform, oname, ioccur, icp, istat)
  use goldkey_arguments
  character(*), target :: oname
  integer, target :: iform, ioccur, icp, istat
  istat = invoke('FDP$XSET_CURSOR_POSITION', [by_reference(iform), by_descriptor(oname), &
      by_reference(ioccur), by_reference(icp)])
end subroutine

subroutine FDCHAT(iform, tname, isize, istat)
  use goldkey_arguments
  character(*), target :: tname
  integer, target :: iform, isize, istat
  istat = invoke('FDP$XCHANGE_TABLE_SIZE', [by_reference(iform), by_descriptor(tname), &
      by_reference(isize)])
end subroutine

subroutine FDSETL(istat)
  use goldkey_arguments
  integer, target :: istat
  istat = invoke('FDP$XSET_LINE_MODE', [argument ::])
end subroutine
