; Colours for Pascal. The grammar's crate exports no query.

(comment) @comment
(pp) @preproc
(literalString) @string
(literalChar) @string
(literalNumber) @number
[(kTrue) (kFalse) (kNil)] @constant

(typeref (identifier) @type)
(declType name: (identifier) @type)
(kString) @type
(declProc name: (identifier) @function)
(exprCall entity: (identifier) @function)

[
  (kProgram) (kUnit) (kUses) (kInterface) (kImplementation) (kInitialization) (kFinalization)
  (kLabel) (kConst) (kType) (kVar) (kProcedure) (kFunction) (kForward) (kConstructor) (kDestructor)
  (kArray) (kPacked) (kRecord) (kSet) (kFile) (kOf) (kObject) (kClass) (kPrivate) (kPublic) (kInherited)
  (kBegin) (kEnd) (kIf) (kThen) (kElse) (kCase) (kWhile) (kDo) (kRepeat) (kUntil) (kFor) (kTo) (kDownto)
  (kWith) (kGoto) (kTry) (kExcept) (kFinally) (kRaise)
  (kAnd) (kOr) (kXor) (kNot) (kDiv) (kMod) (kShl) (kShr) (kIn)
] @keyword
