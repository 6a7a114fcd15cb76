⍝ A graph library in a namespace. A graph is a Boolean adjacency matrix.
:Namespace Graph
    ⎕IO←0
    fromEdges←{1@⍵⊢⍺ ⍺⍴0}
    closure←{⍵∨⍵∨.∧⍵}⍣≡
    components←{(closure ⍵∨(⍉⍵)∨∘.=⍨⍳≢⍵){⊂⍵}⌸⍳≢⍵}
    distances←{                     ⍝ Steps from vertex ⍵, or ¯1 where there is no path.
        g←⍺
        1{
            next←(⍵=¯1)∧(⍵=⍺-1)∨.∧g
            ~∨/next:⍵
            (⍺+1)∇ ⍵+next×⍺+1
        }-⍵≠⍳≢g
    }
:EndNamespace

roads←6 Graph.fromEdges(0 1)(1 2)(2 3)(0 2)(4 5)
roads Graph.distances 0
Graph.components roads
