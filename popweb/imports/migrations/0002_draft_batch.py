from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('imports', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='draft',
            name='batch',
            field=models.UUIDField(null=True),
        ),
    ]
