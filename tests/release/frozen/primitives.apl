⍝ Every primitive and system name. `v` hides the values from the translator's checks.
v←⌽3 1 2 ⋄ m←2 2⍴v ⋄ b←1 0 1
(+v)(-v)(×v)(÷4)(|¯3)(⌊2.5)(⌈2.5)(*0)(⍟1)(!4)(○0)(√16)(∧v)(∨v)(≠v)(⊕2)(~b)(?1)(⁅2.5)
(v+1)(v-1)(v×2)(v÷2)(2|v)(v⌊2)(v⌈2)(2*v)(2⍟8)(2!4)(9○3J4)(3√8)(4∧6)(4∨6)(1⊕2)(v~1)(1?1)
(b⍲1)(b⍱0)(v<2)(v≤2)(v=2)(v≥2)(v>2)(v≠2)
(⍴m)(,m)(⍪v)(⌽v)(⊖m)(⍉m)(↑v b)(↓m)(⊂v)(⊆v)(⊃v)(∊v b)(⌷v)(∪v,v)(⍳3)(⍸b)(⍋v)(⍒v)(≡v)(≢v)(⌹2)
(v,1)(m⍪1)(1⌽v)(1⊖m)(1 1⍉m)(2↑v)(1↓v)(b⊂v)(b⊆v)(2⊃v)(1∊v)(2⌷v)(v∪9)(v⍳1)(1 5⍸3)(v≡v)(v≢v)(4⌹2)
(v∩1 2)(1 3⍷v)(10⊥v)(10 10⊤42)(b/v)(1 0⌿m)(b\1 2)(b⍀m)(2…5)(1⍮2)(∾v b)(v≍b)(2 1⊇v)(⊣/v)(⊢/v)
(⍕v)(5 2⍕v)(⎕UCS 'a')(⎕C 'AB')(⎕VFI '1 x')(⎕DR 0.5)(⎕FMT v)(⎕EM 5)(⍎⍕v)(0≤⎕DL 0)
(⎕JSON '[1,2]')(1 ⎕JSON v)(⎕CSV '1,2' 'S' 4)(⎕NEXISTS 'no such file')(1(⎕JSON⍠'Compact' 1)v)
('a'⎕R'b'⊢'cat')('a'⎕R{⍵.Match,'!'}'cat')('a'⎕S'&&'⊢'cat')('a'⎕S{⍵.Match,'!'}'cat')
⎕A ⎕D(≢⎕AV)⎕NULL(≢⎕AI)(≢⎕TS)
⎕IO ⎕CT ⎕PP ⎕DIV ⎕ML ⎕FR(0<⎕PW)(0≤≢⎕RL)
{0::⎕EN(⊃⎕DM)⎕DMX.EN ⋄ ⎕SIGNAL ⍵}11
1J2 (0.5 1.5) 'a' 'text' ⍬ [1 2 ⋄ 3 4]
≢¨(1 0.5 1J2 'a' 'bc'(1 2)(0.5 1)[1 2 ⋄ 3 4](a:1) 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60)
'made'⎕NS''
space←(a:1 ⋄ b:2) ⋄ space.a←5 ⋄ space.(a+b)
]box on
v b
]box off
⍞←''
outside←{⍵=1:⍞ ⋄ ⍵=2:⎕OFF ⋄ ⍵=3:⎕NGET'file' ⋄ ⍵=4:'text'⎕NPUT'file' ⋄ ⍵=5:⎕ARGS ⋄ 'not reached'}
outside 0
