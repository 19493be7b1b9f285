#!/usr/bin/env bash
# Crash the programs in shop/ and keep what they print in recorded/, as if they had run in /srv/app.
# Needs each language's tools, esbuild, sentry-sdk and structlog for Python, and Monolog on PHP's include path.
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$here/shop/." "$work"
mkdir -p "$here/recorded"
library=$(python -c 'import os; print(os.path.dirname(os.__file__))')

moved() { sed -E -e "s|$work|/srv/app|g" -e "s#/[^ ']*/(sentry_sdk|structlog)/#/srv/\1/#g" -e "s|$library|/usr/lib/python3|g"; }
keep() { "${@:2}" 2>&1 | moved >"$here/recorded/$1.log"; }

cd "$work/python" || exit
for how in plain library chained handler grouped logged segfault sentry structured; do
  keep "python-$how" python main.py $how
done

cd "$work/node" || exit
for how in plain chained grouped anonymous logged; do keep "node-$how" node main.js $how; done

cd "$work/typescript" || exit
esbuild index.ts --bundle --minify --sourcemap --platform=node --outfile=dist/bundle.js --log-level=error
cp dist/bundle.js.map "$here/recorded"
keep node-bundled node dist/bundle.js
node --cpu-prof --cpu-prof-name=busy.cpuprofile dist/bundle.js busy >/dev/null
moved <busy.cpuprofile >"$here/recorded/bundled.cpuprofile"

cd "$work/java" && javac com/example/shop/*.java
for how in chained logged; do keep "java-$how" java com.example.shop.Main $how; done

cd "$work/go" && go build -o shop .
keep go-plain env GOTRACEBACK=all ./shop plain
keep go-logged ./shop logged

cd "$work/rust" && rustc -g src/main.rs -o shop
for how in 0 1 full; do keep "rust-backtrace-$how" env RUST_BACKTRACE=$how ./shop; done

cd "$work/dotnet" || exit
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_CLI_HOME="$work/home"
echo '<configuration><packageSources><clear/></packageSources></configuration>' >nuget.config
echo "<Project Sdk='Microsoft.NET.Sdk'><PropertyGroup><OutputType>Exe</OutputType><UseAppHost>false</UseAppHost>
<TargetFramework>net$(dotnet --version | cut -d. -f1).0</TargetFramework><ImplicitUsings>enable</ImplicitUsings>
</PropertyGroup></Project>" >Shop.csproj
dotnet build -o out --disable-build-servers -v quiet
for how in async chained grouped; do keep "dotnet-$how" dotnet out/Shop.dll $how; done
rm out/Shop.pdb
keep dotnet-no-symbols dotnet out/Shop.dll async

cd "$work/ruby" || exit
for how in chained logged; do keep "ruby-$how" ruby main.rb $how; done

cd "$work/php" || exit
keep php-plain php -d display_errors=0 -d log_errors=1 -d zend.exception_ignore_args=0 main.php plain
keep php-monolog php main.php logged
keep php-chained php -d display_errors=1 -d log_errors=1 main.php chained

cd "$work/c" && g++ -g -w -fno-builtin -fsanitize=address,undefined cart.cpp -o shop
for how in freed overflow leak; do keep "sanitizer-$how" ./shop $how; done
keep sanitizer-overflow-stack env UBSAN_OPTIONS=print_stacktrace=1 ./shop overflow
