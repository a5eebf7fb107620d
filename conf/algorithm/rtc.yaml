name: rtc
