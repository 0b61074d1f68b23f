# Corner cases of the instruction set. The exit status is the number of the first that fails.
        li    s0, 0x80000000
        li    s1, -1

        li    a0, 1                 # division overflows to the dividend
        div   t0, s0, s1
        bne   t0, s0, done

        li    a0, 2                 # division by zero gives all ones
        divu  t0, s0, zero
        bne   t0, s1, done

        li    a0, 3                 # an arithmetic shift keeps the sign
        srai  t0, s0, 31
        bne   t0, s1, done

        li    a0, 4                 # the high half of an unsigned product
        mulhu t0, s1, s1
        li    t1, -2
        bne   t0, t1, done

        li    a0, 5                 # a byte load extends the sign
        sb    s1, -1(sp)
        lb    t0, -1(sp)
        bne   t0, s1, done

        li    a0, 0
done:   li    t0, 0x100000          # power
        sw    a0, 0(t0)
