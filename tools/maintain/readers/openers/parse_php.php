<?php
// PHP's driver; languages.py says what it reads and prints.

// PHP before 7.4 warns of each byte that it skips.
error_reporting(E_ERROR);

function has_code(string $source): bool {
  try {
    $tokens = token_get_all($source, TOKEN_PARSE);
  } catch (CompileError $error) {
    return false;
  }
  foreach ($tokens as $token) {
    if ($token[0] === T_STRING && $token[1] === 'zz') return true;
  }
  return false;
}

$question = json_decode(stream_get_contents(STDIN));
$endings = array_map('hex2bin', $question->endings);
foreach (array_map('hex2bin', $question->headers) as $header) {
  $found = array_filter($endings, function (string $ending) use ($header): bool {
    return has_code($header . $ending);
  });
  echo json_encode(array_keys($found)), "\n";
}
