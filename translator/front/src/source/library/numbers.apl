⍝ Primes, dates and determinants.
gcd←{⎕CT←0 ⋄ ⍺∨⍵}
factors←{
    ⎕IO←0 ⋄ ⎕CT←0 ⋄ ⎕ML←1
    least←{⍵<⍺×⍺:⍵ ⋄ 0=⍺|⍵:⍺ ⋄ (⍺+1+2|⍺)∇ ⍵}
    ⍬{⍵≤1:⍺ ⋄ factor←(⌈/2,⍺)least ⍵ ⋄ (⍺,factor)∇⌊⍵÷factor}⊃⍵
}
sieve←{
    ⎕IO←0 ⋄ ⎕CT←0 ⋄ ⎕ML←1
    ⍬{0=≢⍵:⍺ ⋄ prime←⊃⍵ ⋄ (⌈/⍵)<prime×prime:⍺,⍵ ⋄ (⍺,prime)∇(0≠prime|⍵)/⍵},⍵
}
pco←{
    ⍺←⍬ ⋄ ⎕IO←0 ⋄ ⎕CT←0 ⋄ ⎕ML←1 ⋄ mode←⊃⍺
    least←{⍵<⍺×⍺:⍵ ⋄ 0=⍺|⍵:⍺ ⋄ (⍺+1+2|⍺)∇ ⍵}
    split←{⍵≤1:⍺ ⋄ factor←(⌈/2,⍺)least ⍵ ⋄ (⍺,factor)∇⌊⍵÷factor}
    is←{⍵<2:0 ⋄ ⍵=2 least ⍵}
    ⍝ Which numbers are prime, from ⍺ up to but not including ⍵.
    mask←{
        from←⍺ ⋄ count←0⌈⍵-⍺ ⋄ marks←2≤from+⍳count
        ⍵≤4:marks
        strike←{first←((⍵×⍵)⌈⍵×⌈from÷⍵)-from ⋄ marks[first+⍵×⍳0⌈⌈(count-first)÷⍵]←0 ⋄ 0}
        _←{⍵=0:0 ⋄ strike ⍵}¨0,⍸0 ∇ 1+⌊(⍵-1)*0.5
        marks
    }
    top←⌈/0,,⍵
    0=≢⍺:(⍸0 mask 15+⌈(top+1)×(⍟top+6)+⍟⍟top+6)[⍵]
    mode=¯1:(0,+\0 mask top)[0⌈⍵]
    (mode∊0 1)∧top<100×¯1+≢,⍵:mode=(0 mask top+1)[0⌈⍵]
    mode∊0 1:mode=is¨⍵
    mode=2:{all←⍬ split ⍵ ⋄ (∪all),[¯0.5]+/(∪all)∘.=all}⊃⍵
    mode=3:⍬ split⊃⍵
    mode=4:{is ⍵:⍵ ⋄ ∇ ⍵+1}¨⍵+1
    (mode=¯4)∧∧/,⍵>2:{is ⍵:⍵ ⋄ ∇ ⍵-1}¨⍵-1
    mode=10:(⊃⍵)mask⊃⌽⍵
    'pco takes ¯4, ¯1, 0 to 4 or 10 on its left, and no prime is below 2'⎕SIGNAL 11
}
days←{
    ⍝ Days since 1899-12-31. ⍺ is the last day of the Julian calendar.
    ⍺←17520902 ⋄ ⎕IO←0 ⋄ ⎕ML←1 ⋄ change←⊃⍺
    {
        (year month day)←3↑⍵ ⋄ years←year+4800-month<3
        julian←day+(⌊(2+153×12|month-3)÷5)+(365×years)+(⌊years÷4)-2447103
        skipped←(change<100⊥3↑⍵)×(⌊years÷100)-38+⌊years÷400
        (julian-skipped)+(0 60 60 1000⊥4↑3↓⍵)÷86400000
    }⍤1⊢⍵
}
date←{
    ⍺←17520902 ⋄ ⎕IO←0 ⋄ ⎕ML←1 ⋄ change←⊃⍺
    ⍝ From a number of years, and the days since the March of that year.
    civil←{
        years←⌊(3+4×⍵)÷1461 ⋄ rest←⍵-⌊1461×years÷4 ⋄ months←⌊(2+5×rest)÷153
        (⍺+years+(months≥10)-4800),(1+12|months+2),1+rest-⌊(2+153×months)÷5
    }
    {
        (day time)←0 86400000⊤⌊0.5+⍵×86400000
        count←day+2447064 ⋄ centuries←⌊(3+4×count)÷146097
        modern←(100×centuries)civil count-⌊146097×centuries÷4
        clock←0 60 60 1000⊤time
        change<100⊥0 civil count+38:modern,clock
        (0 civil count+38),clock
    }⍤0⊢⍵
}
det←{
    ⍝ Bareiss's elimination, which keeps whole numbers whole.
    ⎕IO←0 ⋄ ⎕ML←1
    (2≠≢⍴⍵)∨1≠≢∪⍴⍵:'det needs a square matrix'⎕SIGNAL 11
    1{
        0=≢⍵:⍺
        row←⊃⍒|⍵[;0] ⋄ pivot←⍵[row;0]
        pivot=0:0
        rest←(row≠⍳≢⍵)⌿⍵
        (¯1*row)×pivot ∇((pivot×0 1↓rest)-rest[;0]∘.×1↓⍵[row;])÷⍺
    }⍵
}
