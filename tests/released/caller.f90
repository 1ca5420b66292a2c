! A user's program, written against release 0.1.0. It has a dp and a log1p of its own.
program caller
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use q2deg
  implicit none
  real(dp) :: log1p(2)
  log1p = q2deg_y_tilde_1(nu=[1.0_dp, 3.0_dp])
  write (*, '(5es27.17e3)') q2deg_y_tilde(c_a=0.75_dp, c_b=0.25_dp, nu=1e-9_dp), log1p(2), &
    q2deg_y_tilde_2(c=0.1_dp, nu=1e4_dp), q2deg_e_1(beta=1.1_dp, tau=1.8_dp, G_p=1.0_dp), &
    q2deg_e_2(beta=1.1_dp, tau=1.8_dp, c=0.25_dp, G_p=1.5_dp)
end program caller
