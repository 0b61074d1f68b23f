# Prints the primes below 50 on the UART of the virt board, then turns it off.
        li    s0, 0x10000000        # UART
        la    t0, title
greet:  lbu   t1, 0(t0)
        beq   t1, zero, start
        sb    t1, 0(s0)
        addi  t0, t0, 1
        jal   zero, greet

start:  li    s1, 2                 # the candidate
        li    s2, 50
try:    li    t0, 2                 # the divisor
divide: mul   t1, t0, t0
        blt   s1, t1, prime
        remu  t1, s1, t0
        beq   t1, zero, next
        addi  t0, t0, 1
        jal   zero, divide
prime:  jal   ra, print
next:   addi  s1, s1, 1
        blt   s1, s2, try

        li    t0, 10                # newline
        sb    t0, 0(s0)
        li    t0, 0x100000          # power
        sw    zero, 0(t0)

# Prints a space and s1, which has one or two digits.
print:  li    t0, 32
        sb    t0, 0(s0)
        li    t0, 10
        divu  t1, s1, t0
        beq   t1, zero, units
        addi  t1, t1, 48
        sb    t1, 0(s0)
units:  remu  t1, s1, t0
        addi  t1, t1, 48
        sb    t1, 0(s0)
        jalr  zero, 0(ra)

title:  .string "Hello from RISC-V. Primes below 50:"
