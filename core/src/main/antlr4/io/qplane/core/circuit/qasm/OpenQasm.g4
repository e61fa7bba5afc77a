// OpenQASM 2 and 3, one statement at a time.
//
// A statement with a body is parsed only as far as its head. StatementReader reads the body, so
// that no parse tree or token buffer grows with the file. It also reads pragmas and annotations,
// which end with their line.
grammar OpenQasm;

statement
    : 'OPENQASM' number=(INTEGER | REAL) ';'                                      # version
    | 'include' STRING ';'                                                        # include
    | 'defcalgrammar' STRING ';'                                                  # pulseGrammar
    | ('cal' | 'defcal') ~'{'* '{'                                                # pulseHead
    | kind=('qreg' | 'creg') NAME size? ';'                                       # register
    | 'qubit' size? NAME ';'                                                      # qubits
    | qualifier=('const' | 'input' | 'output')? type NAME ('=' value)? ';'        # variable
    | 'let' NAME '=' (list | expression) ';'                                      # alias
    | 'gate' NAME ('(' angles=names? ')')? operands=names? '{'                    # gateHead
    | 'opaque' NAME ('(' angles=names? ')')? operands=names ';'                   # opaque
    | 'def' NAME '(' (parameter (',' parameter)* ','?)? ')' ('->' type)? '{'      # subroutineHead
    | 'extern' NAME '(' (arguments+=type (',' arguments+=type)*)? ')'
        ('->' result=type)? ';'                                                   # extern
    | 'if' '(' expression ')'                                                     # ifHead
    | 'while' '(' expression ')'                                                  # whileHead
    | 'for' type? counter=NAME 'in' ('[' range ']' | list | over=NAME)            # forHead
    | 'switch' '(' expression ')' '{'                                             # switchHead
    | (('case' expressions | fallback='default') ':'?)+ '{'                       # caseHead
    | ('box' size?)? '{'                                                          # blockHead
    | kind=('break' | 'continue' | 'end') ';'                                     # jump
    | 'return' value? ';'                                                         # return
    | 'measure' source=reference ('->' target=reference)? ';'                     # measure
    | 'reset' references ';'                                                      # reset
    | ('barrier' | 'nop' | 'delay' size) references? ';'                          # idle
    | reference operator=('=' | UPDATE) value ';'                                 # assignment
    | modifier* NAME ('(' expressions? ')')? references? ';'                      # call
    ;

modifier : kind=('inv' | 'pow' | 'ctrl' | 'negctrl') ('(' expression ')')? '@' ;

parameter
    : 'qubit' size? NAME                          # qubitParameter
    | 'qreg' NAME size?                           # qregParameter
    | 'creg' NAME size?                           # cregParameter
    | ('readonly' | 'mutable')? type NAME         # valueParameter
    ;

type
    : TYPE size?
    | 'complex' ('[' type ']')?
    | 'array' '[' type ',' ('#dim' '=' expression | expressions) ']'
    ;

size : '[' expression ']' ;

names : NAME (',' NAME)* ','? ;

references : reference (',' reference)* ','? ;

reference : PHYSICAL | NAME index* ;

index : '[' selector (',' selector)* ']' ;

selector : list | first=expression tail? | tail ;

range : first=expression tail ;

// What follows the start in `start:end` and `start:step:end`.
tail : ':' second=expression? (':' third=expression)? ;

list : '{' (value (',' value)* ','?)? '}' ;

value : 'measure' reference | list | expression ;

expressions : expression (',' expression)* ','? ;

expression
    : '(' expression ')'                                                # group
    | expression index                                                  # indexed
    | <assoc=right> expression operator='**' expression                 # binary
    | operator=('-' | '+' | '!' | '~') expression                       # unary
    | expression operator=('*' | '/' | '%') expression                  # binary
    | expression operator=('+' | '-') expression                        # binary
    | expression operator=('<<' | '>>') expression                      # binary
    | expression operator=('<' | '<=' | '>' | '>=') expression          # binary
    | expression operator=('==' | '!=') expression                      # binary
    | expression operator='&' expression                                # binary
    | expression operator='^' expression                                # binary
    | expression operator='|' expression                                # binary
    | expression operator='&&' expression                               # binary
    | expression operator='||' expression                               # binary
    | expression operator='++' expression                               # binary
    | type '(' expression ')'                                           # cast
    | 'durationof' '(' '{' ~'}'* '}' ')'                                # durationOf
    | function=(NAME | 'pow') '(' expressions? ')'                      # application
    | token=(NAME | PHYSICAL | INTEGER | REAL | MEASURED | STRING | BOOLEAN) # atom
    ;

SEMICOLON : ';' ;
ASSIGN : '=' ;
POWER : '**' ;
CARET : '^' ;
UPDATE : ('+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | '**') '=' ;
TYPE : 'bit' | 'int' | 'uint' | 'float' | 'angle' | 'bool' | 'duration' | 'stretch' ;
BOOLEAN : 'true' | 'false' ;
NAME : [\p{L}\p{Nl}_] [\p{L}\p{Nl}_0-9]* ;
PHYSICAL : '$' [0-9]+ ;
INTEGER : DIGITS | '0' [xX] [0-9a-fA-F_]+ | '0' [bB] [01_]+ | '0o' [0-7_]+ ;
REAL : NUMBER ;
// A duration or an imaginary number.
MEASURED : NUMBER [ \t]* ('dt' | 'ns' | 'us' | 'µs' | 'μs' | 'ms' | 's' | 'im') ;
STRING : '"' ~["\r\n]* '"' | '\'' ~['\r\n]* '\'' ;
BLANK : [ \t\r\n\f\u00A0\uFEFF]+ -> skip ;
LINE_COMMENT : '//' ~[\r\n]* -> skip ;
BLOCK_COMMENT : '/*' .*? '*/' -> skip ;
UNCLOSED_COMMENT : '/*' ;
STRAY : . ;

fragment DIGITS : [0-9] ('_'? [0-9])* ;
fragment NUMBER : (DIGITS ('.' DIGITS?)? | '.' DIGITS) ([eE] [+-]? DIGITS)? ;
