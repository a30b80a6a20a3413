! The part of bermudan.h that price.f90 calls. Another function is declared in the same way.
module bermudan
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_int32_t, c_ptr, c_size_t
  implicit none

  abstract interface
    integer(c_int32_t) function free_handle(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end function
  end interface

  procedure(free_handle), bind(c, name="berm_curve_free") :: berm_curve_free
  procedure(free_handle), bind(c, name="berm_vols_free") :: berm_vols_free
  procedure(free_handle), bind(c, name="berm_trade_free") :: berm_trade_free
  procedure(free_handle), bind(c, name="berm_model_free") :: berm_model_free
  procedure(free_handle), bind(c, name="berm_pricer_free") :: berm_pricer_free
  procedure(free_handle), bind(c, name="berm_result_free") :: berm_result_free

  ! An optional array that is left out is C's NULL. Text must end with c_null_char.
  interface
    type(c_ptr) function berm_last_error() bind(c)
      import
    end function

    integer(c_int32_t) function berm_date_from_ymd(year, month, day, out) bind(c)
      import
      integer(c_int32_t), value :: year, month, day
      integer(c_int32_t), intent(out) :: out
    end function

    integer(c_int32_t) function berm_curve_new(valuation, dates, values, count, options, out) bind(c)
      import
      integer(c_int32_t), value :: valuation
      integer(c_int32_t), intent(in) :: dates(*)
      real(c_double), intent(in) :: values(*)
      integer(c_size_t), value :: count
      character(kind=c_char), intent(in) :: options(*)
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int32_t) function berm_vols_new(expiries, tenors, strikes, vols, count, options, out) bind(c)
      import
      real(c_double), intent(in) :: expiries(*), tenors(*), vols(*)
      real(c_double), intent(in), optional :: strikes(*)
      integer(c_size_t), value :: count
      character(kind=c_char), intent(in) :: options(*)
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int32_t) function berm_trade_swaption(start, end, notionals, notional_count, rates, rate_count, &
                                                    exercises, exercise_count, options, out) bind(c)
      import
      integer(c_int32_t), value :: start, end
      real(c_double), intent(in) :: notionals(*), rates(*)
      integer(c_int32_t), intent(in), optional :: exercises(*)
      integer(c_size_t), value :: notional_count, rate_count, exercise_count
      character(kind=c_char), intent(in) :: options(*)
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int32_t) function berm_model_calibrate(discount, forward, vols, trade, options, out) bind(c)
      import
      type(c_ptr), value :: discount, forward, vols, trade
      character(kind=c_char), intent(in) :: options(*)
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int32_t) function berm_pricer_new(options, out) bind(c)
      import
      character(kind=c_char), intent(in), optional :: options(*)
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int32_t) function berm_evaluate(pricer, model, trade, measures, out) bind(c)
      import
      type(c_ptr), value :: pricer, model, trade
      character(kind=c_char), intent(in) :: measures(*)
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int32_t) function berm_result_values(result, name, values, capacity, count) bind(c)
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: values(*)
      integer(c_size_t), value :: capacity
      integer(c_size_t), intent(out) :: count
    end function

    integer(c_int32_t) function berm_result_text(result, name, buffer, capacity, length) bind(c)
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(out) :: buffer(*)
      integer(c_size_t), value :: capacity
      integer(c_size_t), intent(out) :: length
    end function

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! Stops with the library's message if a call failed.
  subroutine check(status)
    use, intrinsic :: iso_fortran_env, only: error_unit
    integer(c_int32_t), intent(in) :: status
    character(kind=c_char), pointer :: message(:)
    if (status == 0) return
    call c_f_pointer(berm_last_error(), message, [strlen(berm_last_error())])
    write (error_unit, "(*(a))") message
    stop 1, quiet=.true.
  end subroutine
end module
