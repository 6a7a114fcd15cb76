⍝ A graph is a vector of the neighbours of each vertex. A weighted one is a matrix, with the costs as its second row.
span←{
    ⍝ The parent of each vertex in a breadth-first tree: ¯1 for a root, and ¯2 for a vertex that is not reached.
    ⎕ML←1 ⋄ graph←⍺
    (¯1@(,⍵)⊢(≢graph)⍴¯2){
        0=≢⍵:⍺
        next←graph[⍵] ⋄ parents←(≢¨next)/⍵ ⋄ next←∊next ⋄ new←(≠next)∧⍺[next]=¯2
        ((new/parents)@(new/next)⊢⍺)∇ new/next
    },⍵
}
stpath←{
    ⎕ML←1 ⋄ tree←⍺
    ⍬{⍵=¯2:⍬ ⋄ ⍵=¯1:⌽⍺ ⋄ (⍺,⍵)∇ tree[⍵]}⊃⍵
}
path←{
    ⎕ML←1 ⋄ graph←⍺ ⋄ (starts ends)←⍵
    (¯1@(,starts)⊢(≢graph)⍴¯2){
        0=≢⍵:⍬
        tree←⍺
        ∨/⍵∊ends:⍬{⍵=¯1:⌽⍺ ⋄ (⍺,⍵)∇ tree[⍵]}⊃⍵∩ends
        next←graph[⍵] ⋄ parents←(≢¨next)/⍵ ⋄ next←∊next ⋄ new←(≠next)∧tree[next]=¯2
        ((new/parents)@(new/next)⊢tree)∇ new/next
    },starts
}
wpath←{
    ⎕ML←1 ⋄ (graph weights)←↓⍺ ⋄ (starts ends)←,¨⍵
    tree←¯1@starts⊢(≢graph)⍴¯2 ⋄ best←0@starts⊢(≢graph)⍴⌊/⍬
    ⍝ Every vertex that has become cheaper offers its neighbours that, until none has.
    _←{
        0=≢⍵:0
        counts←≢¨graph[⍵] ⋄ next←∊graph[⍵] ⋄ costs←(counts/best[⍵])+∊counts⍴¨weights[⍵]
        order←⍋costs ⋄ order←((≠next[order])∧costs[order]<best[next[order]])/order
        best[next[order]]←costs[order] ⋄ tree[next[order]]←(counts/⍵)[order]
        ∇ next[order]
    }starts
    ⍬{⍵=¯2:⍬ ⋄ ⍵=¯1:⌽⍺ ⋄ (⍺,⍵)∇ tree[⍵]}⊃ends[⍋best[ends]]
}
wcost←{
    ⎕ML←1 ⋄ (graph weights)←↓⍺
    2>≢⍵:⍬
    2{((,⍺⊃graph)⍳⍵)⊃,⍺⊃weights}/⍵
}
