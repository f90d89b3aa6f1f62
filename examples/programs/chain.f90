! The energy of a chain of springs that hangs between two hooks. It answers one line after another: see chain.toml.
! gfortran -O2 -o chain chain.f90
program chain
  implicit none
  integer, parameter :: beads = 8
  double precision :: heights(0:beads + 1), energy
  integer :: seed, status, i

  heights = 0
  do
    read (*, *, iostat=status) heights(1:beads), seed
    if (status /= 0) exit
    energy = sum(heights)
    do i = 0, beads
      energy = energy + (heights(i + 1) - heights(i))**2 / 2
    end do
    print *, energy
    flush (6)
  end do
end program chain
