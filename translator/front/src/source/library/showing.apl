⍝ Pictures of arrays, and of running times.
display←{
    ⎕IO←0 ⋄ ⎕ML←1
    text←{⎕FMT ⍕⍵}
    grid←{
        cells←((×/¯1↓⍴⍵),¯1↑1,⍴⍵)⍴⍵ ⋄ widths←1+⌈⌿{⊢/⍴⍵}¨cells
        gaps←(⍳≢cells){(⍺>0)×+/0=⍵|⍺}¨⊂×\⌽1↓¯1↓⍴⍵
        ' ',⊃⍪/gaps{(-⍺+≢⍵)↑⍵}¨{⊃,/((⌈/≢¨⍵),¨widths)↑¨⍵}¨↓cells
    }
    frame←{
        (shape mark)←⍺ ⋄ (height width)←1⌈⍴⍵ ⋄ axes←1⌈¯1+≢shape
        top←(0<≢shape)⊃'─'((0=⊃⌽shape)⊃'→⊖')
        left←(axes↑'↓⌽'[0=¯1↓shape],'│')⍪(height-1)axes⍴'│'
        rule←{(axes⍴⊃⍺),⍵,((width-1)⍴'─'),⊢/⍺}
        ('┌┐'rule top)⍪(left,(height width↑⍵),'│')⍪'└┘'rule mark
    }
    {
        shown←(1⌈⍴⍵)⍴⍵ ⋄ isText←{' '≡⊃0⍴⍵}¨,shown
        0=≡⍵:' '⍪(text ⍵)⍪(⊃isText)⊃' -'
        1≠|≡⍵:((⍴⍵)'∊')frame grid ∇¨shown
        ((⍴⍵)(((∨/isText)+∧/isText)⊃'~+─'))frame text shown
    }⍵
}
disp←{
    ⎕IO←0 ⋄ ⎕ML←1
    (2>|≡⍵)∨0∊⍴⍵:⎕FMT ⍕⍵
    pictures←∇¨⍵ ⋄ cells←((×/¯2↓⍴⍵),¯2↑1 1,⍴⍵)⍴pictures ⋄ widths←⌈⌿⌈⌿{⊢/⍴⍵}¨cells
    rule←{(⊃⍵),(1↓∊⍵[1],¨widths⍴¨'─'),⍵[2]}
    row←{(rule'├┼┤')⍪'│',⊃,/,∘'│'¨((1⌈⌈/≢¨⍵),¨widths)↑¨⍵}
    1↓⊃⍪/{' '⍪(rule'┌┬┐')⍪(1↓⊃⍪/row¨↓⍵)⍪rule'└┴┘'}¨⊂⍤2⊢cells
}
cmpx←{
    ⍝ The seconds that one expression takes, or a table that compares several. A star marks a different result.
    time←{
        text←⍵
        {start←⊇3↑⎕AI ⋄ _←{⍵⊣⍎text}⍣⍵⊢0 ⋄ taken←(⊇3↑⎕AI)-start ⋄ taken<100:∇ 2×⍵ ⋄ taken÷1000×⍵}1
    }
    1≥|≡⍵:time ⍵
    (times results)←(time¨⍵)(⍎¨⍵) ⋄ ⎕IO←0 ⋄ ⎕ML←1
    changes←⌊0.5+100×¯1+times÷⊃times
    rows←{' ',('  *'[1+(⍵⊃results)≢⊃results]),' '}¨⍳≢⍵
    (↑rows),(↑⍵),↑changes{' → ',(¯2⍕⊃⍵),' | ',(¯6↑('- +'[1+×⍺]),(⍕|⍺),'%'),' ',(⊢/⍵)⍴'⎕'}¨times,¨⌊0.5+40×times÷⌈/times
}
