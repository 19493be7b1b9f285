<?php
// PHP checks the syntax but hands out only tokens, so the ends are found by pairing braces.
foreach (explode("\n", trim(stream_get_contents(STDIN))) as $path) {
    try {
        $tokens = @PhpToken::tokenize(file_get_contents($path), TOKEN_PARSE);
    } catch (CompileError) {
        echo "invalid\n";
        continue;
    }
    [$ends, $open, $inHead] = [[], [], false];
    foreach ($tokens as $token) {
        if ($token->is(T_FN)) {
            $ends[] = "*";
        } elseif ($token->is([T_FUNCTION, ord(";")])) {
            $inHead = $token->is(T_FUNCTION);
        } elseif ($token->is([ord("{"), T_CURLY_OPEN, T_DOLLAR_OPEN_CURLY_BRACES])) {
            [$open[], $inHead] = [$inHead, false];
        } elseif ($token->is(ord("}")) && array_pop($open)) {
            $ends[] = $token->line;
        }
    }
    echo implode(" ", $ends), "\n";
}
